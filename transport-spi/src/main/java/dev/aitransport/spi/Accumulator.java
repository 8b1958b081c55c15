package dev.aitransport.spi;

import dev.aitransport.spi.internal.LogAccumulator;
import java.util.List;

/**
 * Folds deliveries into messages, the same for live traffic and history.
 *
 * <p>The result depends only on the latest version of each message, in serial order, however often
 * and in whatever order the deliveries came. Ephemeral messages are left out. Calls must not
 * overlap.
 *
 * @param <TProjection> the codec's fold state
 * @param <TMessage> the codec's message type
 */
public interface Accumulator<TProjection, TMessage> {
  /** Returns an empty accumulator. */
  static <TProjection, TMessage> Accumulator<TProjection, TMessage> create(
      Codec<?, ?, TProjection, TMessage> codec) {
    return new LogAccumulator<>(codec, Metrics.NONE);
  }

  /** Takes one delivery. Foreign and malformed ones change nothing. */
  void accept(WireMessage message);

  /** Returns a snapshot of all messages, including those still being written. */
  List<CodecMessage<TMessage>> messages();

  /**
   * Returns the user's messages, and the replies that reached a terminal output or were cancelled.
   */
  List<CodecMessage<TMessage>> completedMessages();

  /** Returns whether any stream is still open. */
  boolean hasActiveStream();

  /** Returns the current fold state, which later deliveries may change or replace. */
  TProjection projection();
}
