package dev.aitransport.spi;

/**
 * A message of a conversation with its key.
 *
 * @param id the codec message id, by which edits, regenerations and answers name it. Several
 *     neighbours share one where a framework needs several messages for one reply
 * @param message the message
 * @param <TMessage> the codec's message type
 */
public record CodecMessage<TMessage>(String id, TMessage message) {}
