package dev.aitransport.springai.internal;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a memory must know to record a turn once, though the advisors may see it several times. */
final class MemoryTurn {
  private final boolean isRecorded;
  private final boolean isRepeated;
  private final String saidBefore;
  private volatile boolean suspended;

  /**
   * @param isRecorded false for a prompt of no conversation, which nothing will recall
   * @param isRetry whether the advisors have seen this very prompt before
   */
  MemoryTurn(TurnPrompt prompt, boolean isRecorded, boolean isRetry) {
    this.isRecorded = isRecorded;
    this.isRepeated = isRetry || !prompt.rounds().isEmpty();
    this.saidBefore = RecalledMemory.textOf(prompt.rounds());
  }

  /** Says that what the advisors take for the whole answer will go on later. */
  void suspend() {
    suspended = true;
  }

  boolean isRecorded() {
    return isRecorded && !suspended;
  }

  /** Returns whether the advisors have had this question before. */
  boolean isRepeated() {
    return isRepeated;
  }

  /** Returns the whole answer, of which the advisors saw only the end. */
  String answerEndingIn(@Nullable String text) {
    return saidBefore + Objects.requireNonNullElse(text, "");
  }
}
