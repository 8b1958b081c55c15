package dev.aitransport.tck;

import dev.aitransport.tck.internal.Generators;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitrary;

/**
 * What an agent says, in terms that every codec shares.
 *
 * @param parts the parts, in the order in which they open
 */
public record Reply(List<Part> parts) {
  /** Copies the parts. */
  public Reply {
    parts = List.copyOf(parts);
  }

  /** What a part is. */
  public enum Kind {
    /** Text for the user. */
    TEXT,
    /** The model's reasoning. */
    REASONING,
    /** A tool call, whose deltas join to a JSON object. */
    TOOL_CALL,
    /** An item whose deltas join to its URL. */
    ATTACHMENT,
    /**
     * The end of a round. The deltas join to a JSON object, from which the result of each of the
     * round's calls is made. It is ignored in a round without calls.
     */
    TOOL_RESULTS
  }

  /**
   * One part of a reply.
   *
   * @param kind what it is
   * @param deltas its text, as the model streams it
   */
  public record Part(Kind kind, List<String> deltas) {
    /** Copies the deltas, without the empty ones. */
    public Part {
      deltas = deltas.stream().filter(delta -> !delta.isEmpty()).toList();
    }

    /** Returns the whole text. */
    public String text() {
      return String.join("", deltas);
    }
  }

  /** Generates replies of text and of every other kind of part that the capabilities allow. */
  public static Arbitrary<Reply> using(Set<Capability> capabilities) {
    return Generators.replies(capabilities);
  }

  /** Generates short texts, rich in white space, quotes and characters beyond ASCII. */
  public static Arbitrary<String> texts() {
    return Generators.texts();
  }
}
