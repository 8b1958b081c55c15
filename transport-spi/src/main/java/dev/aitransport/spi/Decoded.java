package dev.aitransport.spi;

import java.util.List;

/**
 * The events of one delivery.
 *
 * @param inputs what a client sent
 * @param outputs what an agent sent
 * @param replaced true if the delivery corrected or deleted something already decoded. Events
 *     cannot take that back; an {@link Accumulator} can
 * @param <TInput> what a client sends
 * @param <TOutput> what an agent streams
 */
public record Decoded<TInput, TOutput>(
    List<TInput> inputs, List<TOutput> outputs, boolean replaced) {}
