package dev.aitransport.memory.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks for one page of history.
 *
 * @param upTo the highest serial to include
 * @param cursor the last serial of the page before
 */
public record HistoryQuery(
    @Nullable String upTo, @Nullable String cursor, boolean newestFirst, int limit) {
  /** A page, and the query for the next one if there is more. */
  public record Result(List<Entry> entries, @Nullable HistoryQuery next) {}
}
