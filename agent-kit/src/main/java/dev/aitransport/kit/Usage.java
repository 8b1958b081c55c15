package dev.aitransport.kit;

import org.jspecify.annotations.Nullable;

/**
 * Token counts. Each is null where the provider gave none.
 *
 * @param inputTokens in the prompt
 * @param outputTokens in the answer
 * @param totalTokens in both
 */
public record Usage(
    @Nullable Integer inputTokens, @Nullable Integer outputTokens, @Nullable Integer totalTokens) {
  /** No counts at all. */
  public static final Usage UNKNOWN = new Usage(null, null, null);

  /** Returns the sum of these counts and the others. */
  public Usage plus(Usage other) {
    return new Usage(
        sum(inputTokens, other.inputTokens),
        sum(outputTokens, other.outputTokens),
        sum(totalTokens, other.totalTokens));
  }

  private static @Nullable Integer sum(@Nullable Integer first, @Nullable Integer second) {
    if (first == null || second == null) {
      return first == null ? second : first;
    }
    return first + second;
  }
}
