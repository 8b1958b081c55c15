package dev.aitransport.tck.internal;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.tck.Capability;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Reply.Kind;
import dev.aitransport.tck.Reply.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.RandomDistribution;

/** The kit's jqwik generators. */
public final class Generators {
  /** Text that careless code trims, escapes, parses or cuts in half. */
  private static final List<String> TOKENS =
      List.of(
          "a", "b", "word", " ", "  x", "\n", "\t", "\r\n", "\"", "\\", "{", "null", "42", "é",
          "日本", "🚀");

  private Generators() {}

  public static Arbitrary<String> texts() {
    return deltas().map(deltas -> String.join("", deltas));
  }

  public static Arbitrary<Reply> replies(Set<Capability> capabilities) {
    List<Arbitrary<Part>> parts = new ArrayList<>();
    parts.add(deltas().map(deltas -> new Part(Kind.TEXT, deltas)));
    if (capabilities.contains(Capability.REASONING)) {
      parts.add(deltas().map(deltas -> new Part(Kind.REASONING, deltas)));
    }
    if (capabilities.contains(Capability.TOOL_CALLS)) {
      parts.add(objects().map(deltas -> new Part(Kind.TOOL_CALL, deltas)));
    }
    if (capabilities.contains(Capability.TOOL_RESULTS)) {
      parts.add(objects().map(deltas -> new Part(Kind.TOOL_RESULTS, deltas)));
    }
    if (capabilities.contains(Capability.ATTACHMENTS)) {
      parts.add(
          Arbitraries.integers()
              .between(0, 999)
              .map(n -> new Part(Kind.ATTACHMENT, List.of("https://example.com/" + n))));
    }
    return Arbitraries.oneOf(parts).list().ofMinSize(1).ofMaxSize(6).map(Reply::new);
  }

  public static Arbitrary<List<Integer>> choices() {
    // 60 divides evenly by every small bound.
    return Arbitraries.integers()
        .between(0, 59)
        .withDistribution(RandomDistribution.uniform())
        .list()
        .ofMaxSize(23);
  }

  private static Arbitrary<List<String>> deltas() {
    return Arbitraries.of(TOKENS).list().ofMinSize(1).ofMaxSize(5);
  }

  private static Arbitrary<List<String>> objects() {
    return Arbitraries.of(TOKENS)
        .list()
        .ofMaxSize(2)
        .map(
            values -> {
              List<String> deltas = new ArrayList<>(List.of("{"));
              for (int i = 0; i < values.size(); i++) {
                String comma = i == 0 ? "" : ", ";
                deltas.add(comma + "\"k" + i + "\":" + TextNode.valueOf(values.get(i)));
              }
              deltas.add("}");
              return deltas;
            });
  }
}
