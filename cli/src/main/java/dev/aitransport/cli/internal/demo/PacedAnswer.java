package dev.aitransport.cli.internal.demo;

import dev.aitransport.cli.internal.Style;
import java.util.Optional;
import java.util.regex.Pattern;

/** Lets one answer through at a readable pace, and shows it as a reader receives it. */
final class PacedAnswer implements AutoCloseable {
  private static final int TOKEN_GAP_MILLIS = 30;
  private static final int FEWEST_TOKENS = 8;
  private static final int MOST_TOKENS = 40;
  private static final Pattern SENTENCE_END = Pattern.compile("[.!?。]\\s*$");

  private final Narrator narrator;
  private final String runId;
  private final ModelRelay.Answer answer;
  private int shown;

  PacedAnswer(Narrator narrator, String runId, ModelRelay.Answer answer) {
    this.narrator = narrator;
    this.runId = runId;
    this.answer = answer;
  }

  String runId() {
    return runId;
  }

  String sent() {
    return answer.sent();
  }

  /** Shows what a late reader has of the text so far, and then the next sentence. */
  void catchUpAndPlaySentence(DemoParticipant<?> reader) throws InterruptedException {
    try (Narrator.Passage passage = narrator.passage(reader.name() + " sees")) {
      shown = 0;
      showAllSent(reader, passage, Style.DIM);
      play(reader, passage, Style.PLAIN, false);
    }
  }

  void playSentence(DemoParticipant<?> reader, Style style) throws InterruptedException {
    try (Narrator.Passage passage = narrator.passage(reader.name() + " sees")) {
      play(reader, passage, style, false);
    }
  }

  void playToEnd(DemoParticipant<?> reader) throws InterruptedException {
    try (Narrator.Passage passage = narrator.passage(reader.name() + " sees")) {
      play(reader, passage, Style.PLAIN, true);
    }
  }

  @Override
  public void close() {
    answer.close();
  }

  private void play(DemoParticipant<?> reader, Narrator.Passage passage, Style style, boolean toEnd)
      throws InterruptedException {
    for (int tokens = 1; toEnd || tokens <= MOST_TOKENS; tokens++) {
      Optional<String> token = answer.passNextText();
      if (token.isEmpty()
          || (!toEnd && tokens >= FEWEST_TOKENS && SENTENCE_END.matcher(token.get()).find())) {
        break;
      }
      Thread.sleep(TOKEN_GAP_MILLIS);
      showNew(reader, passage, style);
    }
    showAllSent(reader, passage, style);
  }

  private void showAllSent(DemoParticipant<?> reader, Narrator.Passage passage, Style style)
      throws InterruptedException {
    // The first half of a character is not written until the second has come.
    int whole = sent().replaceFirst("\\p{Cs}\\z", "").length();
    reader.await(
        "the model's text",
        () -> {
          boolean ended = reader.sawEndOf(runId);
          showNew(reader, passage, style);
          return ended || shown >= whole;
        });
  }

  private void showNew(DemoParticipant<?> reader, Narrator.Passage passage, Style style) {
    String text = reader.textOf(runId);
    if (text.length() > shown) {
      passage.add(style, text.substring(shown));
      shown = text.length();
    }
  }
}
