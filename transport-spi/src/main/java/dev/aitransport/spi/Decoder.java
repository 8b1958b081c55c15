package dev.aitransport.spi;

/**
 * Turns deliveries into events. It is stateful, so calls must not overlap.
 *
 * @param <TInput> what a client sends
 * @param <TOutput> what an agent streams
 */
@FunctionalInterface
public interface Decoder<TInput, TOutput> {
  /** Returns the events that a delivery adds. Foreign, repeated and malformed ones add none. */
  Decoded<TInput, TOutput> decode(WireMessage message);
}
