package dev.aitransport.cli.internal.demo;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.session.RunStatus;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * What one reader ended up with.
 *
 * @param texts the text of each message
 * @param messages each message whole, with its metadata
 */
record ReaderResult(
    String reader, List<String> texts, List<JsonNode> messages, List<RunStatus> runs) {
  private static final int EXCERPT = 30;

  /** Describes the first way in which this is not what was asked and what the model sent. */
  Optional<String> differenceFrom(List<String> sentTexts, List<RunStatus> expectedRuns) {
    if (texts.size() != sentTexts.size()) {
      return Optional.of(
          "%s has %d messages, not %d".formatted(reader, texts.size(), sentTexts.size()));
    }
    for (int i = 0; i < texts.size(); i++) {
      int at = Arrays.mismatch(texts.get(i).toCharArray(), sentTexts.get(i).toCharArray());
      if (at >= 0) {
        return Optional.of(
            "%s has \"%s\" where \"%s\" was sent (message %d, character %d)"
                .formatted(
                    reader,
                    excerpt(texts.get(i), at),
                    excerpt(sentTexts.get(i), at),
                    i + 1,
                    at + 1));
      }
    }
    return runs.equals(expectedRuns)
        ? Optional.empty()
        : Optional.of("%s saw the runs end as %s, not %s".formatted(reader, runs, expectedRuns));
  }

  Optional<String> differenceFrom(ReaderResult other) {
    return messages.equals(other.messages)
        ? Optional.empty()
        : Optional.of("%s and %s have different messages".formatted(reader, other.reader));
  }

  private static String excerpt(String text, int from) {
    return text.substring(from, Math.min(text.length(), from + EXCERPT));
  }
}
