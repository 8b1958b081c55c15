package dev.aitransport.memory.internal;

import dev.aitransport.spi.WireMessage;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Asks for one page of history.
 *
 * @param filter which messages count, judged by serial and timestamp
 * @param cursor the last serial of the page before
 */
public record HistoryQuery(
    Predicate<WireMessage> filter, @Nullable String cursor, boolean newestFirst, int limit) {
  /** Returns the filter for messages created up to an attach point. */
  public static Predicate<WireMessage> upTo(String point) {
    return message -> message.serial().compareTo(point) <= 0;
  }

  /** A page, and the query for the next one if there is more. */
  public record Result(List<ProtocolDelivery> entries, @Nullable HistoryQuery next) {}
}
