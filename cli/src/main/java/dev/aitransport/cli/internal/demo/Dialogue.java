package dev.aitransport.cli.internal.demo;

import dev.aitransport.scripted.Script;
import java.util.stream.Stream;

/** The demo's questions, and what the scripted model says to them. */
final class Dialogue {
  static final String FIRST_QUESTION = "Why stream a reply through a channel? Use four sentences.";
  static final String SECOND_QUESTION = "Now tell me a long story.";

  private Dialogue() {}

  static Script[] answers() {
    return Stream.of(
            "An HTTP response belongs to one connection, so a reload or a tunnel loses the reply."
                + " A channel keeps the reply as one growing message, which any device can pick up"
                + " at any moment. If a piece of it is refused on the way, the agent writes the"
                + " whole text again, and no reader is left with a gap. The same message is the"
                + " history, so whoever comes tomorrow reads what you read today.",
            "Once upon a time, a lighthouse keeper set out to count every wave that reached her"
                + " rock. The first was small. The second was a little larger. The third was much"
                + " like the first.")
        .map(answer -> Script.script().text(answer.split("(?= )", -1)))
        .toArray(Script[]::new);
  }
}
