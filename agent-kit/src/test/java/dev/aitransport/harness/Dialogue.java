package dev.aitransport.harness;

import static dev.aitransport.scripted.Script.script;

import dev.aitransport.scripted.Script;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a user asks, and what the model does about it. Each ends with a turn that recalls the rest.
 */
public enum Dialogue {
  TEXT(ask("Hello", says("Hi, ", "Ann.")), ask("Grüße 🚀", says("if", " ", " x\n"))),
  IMAGE(new Turn("What is this?", true, List.of(says("A dot.")), Move.ASK)),
  REASONING(ask("Think", script().reasoning("<hm>", "<ok>").signature("SIG1").text("Done."))),
  TOOLS(
      ask(
          "Oslo and Lima?",
          script()
              .reasoning("<hm>")
              .signature("SIG1")
              .text("Looking. ")
              .toolCall("call_a", "weather", "{\"city\":", "\"Oslo\"}")
              .toolCall("call_b", "temperature", "{\"city\":\"Lima\"}"),
          script().reasoning("<so>").signature("SIG2").toolCall("call_c", "now", "{}"),
          says("Sunny and mild."))),
  TOOL_THROWS(ask("Try", script().toolCall("call_a", "broken", "{}"), says("It failed."))),
  EMPTY_ANSWER(ask("Hush", script()));

  /** A PNG's signature, as base64. */
  public static final String IMAGE_DATA = "iVBORw0KGgo=";

  /** What the tool {@code broken} throws. */
  public static final String EXCEPTION_TEXT = "No database";

  /** What each piece of the model's reasoning looks like. */
  static final Pattern THOUGHT = Pattern.compile("<\\w+>");

  /** What the user does in a turn. */
  public enum Move {
    ASK,
    /** Replaces the question of the turn before. */
    EDIT,
    /** Has the question of the turn before, which this turn repeats, answered again. */
    REGENERATE,
    /** Asks, and presses Stop once the model has been sent the request for the last round. */
    STOP
  }

  /**
   * One question, perhaps with {@link #IMAGE_DATA}, and the model's rounds in answer. On a channel
   * each call that needs it is approved, and the agent restarts before every question and approval.
   */
  public record Turn(String question, boolean withImage, List<Script> rounds, Move move) {
    public static Turn of(Move move, String question, Script... rounds) {
      return new Turn(question, false, List.of(rounds), move);
    }
  }

  @SuppressWarnings("ImmutableEnumChecker") // An unmodifiable list of immutable values.
  private final List<Turn> turns;

  Dialogue(Turn... turns) {
    this.turns = Stream.concat(Stream.of(turns), Stream.of(ask("Thanks", says("Bye.")))).toList();
  }

  /** Returns the differences that this dialogue brings about in any framework. */
  public Set<AllowedDifference> allows() {
    return switch (this) {
      case TOOL_THROWS -> Set.of(AllowedDifference.TOOL_EXCEPTION);
      case EMPTY_ANSWER -> Set.of(AllowedDifference.TURN_TAKING);
      default -> Set.of();
    };
  }

  List<Turn> turns() {
    return turns;
  }

  private static Turn ask(String question, Script... rounds) {
    return Turn.of(Move.ASK, question, rounds);
  }

  private static Script says(String... deltas) {
    return script().text(deltas);
  }
}
