package dev.aitransport.spi;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The events of one delivery.
 *
 * @param inputs what a client sent
 * @param outputs what an agent sent
 * @param replaced true if the delivery corrected or deleted something already decoded. Events
 *     cannot take that back; an {@link Accumulator} can
 * @param skipped why the delivery was left out, if it was malformed
 * @param <TInput> what a client sends
 * @param <TOutput> what an agent streams
 */
public record Decoded<TInput, TOutput>(
    List<TInput> inputs,
    List<TOutput> outputs,
    boolean replaced,
    @Nullable TransportException skipped) {
  /** Creates the result for a well-formed delivery. */
  public Decoded(List<TInput> inputs, List<TOutput> outputs, boolean replaced) {
    this(inputs, outputs, replaced, null);
  }
}
