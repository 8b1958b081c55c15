package dev.aitransport.memory.internal;

import dev.aitransport.spi.TransportException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a writer is told.
 *
 * @param serials of the published messages, or of the version that a change made
 */
public record WriteOutcome(
    List<String> serials, @Nullable TransportException failure, boolean answered) {
  static final WriteOutcome SILENCE = new WriteOutcome(List.of(), null, false);

  public static WriteOutcome failed(TransportException failure) {
    return new WriteOutcome(List.of(), failure, true);
  }
}
