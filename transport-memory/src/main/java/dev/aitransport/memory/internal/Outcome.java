package dev.aitransport.memory.internal;

import dev.aitransport.spi.TransportException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a writer is told.
 *
 * @param serials of the published messages, or of the version that a change made
 */
public record Outcome(
    List<String> serials, @Nullable TransportException failure, boolean answered) {
  static final Outcome SILENCE = new Outcome(List.of(), null, false);

  public static Outcome failed(TransportException failure) {
    return new Outcome(List.of(), failure, true);
  }
}
