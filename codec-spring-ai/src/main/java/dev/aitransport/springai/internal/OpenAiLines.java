package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads an OpenAI-compatible stream. Spring AI's clients hide {@code [DONE]} and unknown finish
 * reasons, and join the pieces of a call well only in OpenAI's own order, so they get whole calls.
 */
final class OpenAiLines extends ResponseLines {
  private static final String FINISH = "finish_reason";
  private static final String CALLS = "tool_calls";
  private static final Set<String> KNOWN_TO_VERSION_1 =
      Set.of("", "stop", "length", "content_filter", CALLS);

  private final boolean severalAnswers;
  private final CallDeltas calls = new CallDeltas();
  private final List<ObjectNode> afterCalls = new ArrayList<>();
  private @Nullable ObjectNode firstWithCalls;

  /** Unless several answers were asked for, every choice is a part of the one answer. */
  OpenAiLines(boolean severalAnswers) {
    this.severalAnswers = severalAnswers;
  }

  @Override
  String read(String line) {
    if (!dataOf(line).equals("[DONE]")) {
      return super.read(line);
    }
    if (finishReason() == null) {
      finish("stop");
    }
    return end() + line + "\n";
  }

  @Override
  List<ObjectNode> read(ObjectNode chunk) {
    boolean finishes = false;
    for (JsonNode each : chunk.path("choices")) {
      if (each instanceof ObjectNode choice) {
        finishes |= readChoice(choice, chunk);
      }
    }
    if (firstWithCalls != null
        && !chunk.hasNonNull("error")
        && (finishes || !afterCalls.isEmpty())) {
      afterCalls.add(chunk);
      return List.of();
    }
    return List.of(chunk);
  }

  /** Takes the calls out of a choice, and returns whether it finishes the answer. */
  private boolean readChoice(ObjectNode choice, ObjectNode chunk) {
    String reason = choice.path(FINISH).asText("");
    if (SpringAiVersion.IS_1 && !KNOWN_TO_VERSION_1.contains(reason)) {
      choice.put(FINISH, "stop");
    }
    int index = choice.path("index").asInt();
    boolean ofOurAnswer = index == 0 || !severalAnswers;
    if (choice.path("delta") instanceof ObjectNode delta && !delta.path(CALLS).isEmpty()) {
      // Spring AI 1 would add another answer's calls to the first.
      JsonNode pieces = delta.remove(CALLS);
      if (ofOurAnswer) {
        pieces.forEach(piece -> calls.add(index, piece));
        firstWithCalls = firstWithCalls == null ? chunk : firstWithCalls;
      }
    }
    if (!ofOurAnswer) {
      return false;
    }
    choice.put("index", 0);
    finish(reason);
    return !reason.isBlank();
  }

  @Override
  String end() {
    ObjectNode envelope = firstWithCalls;
    if (envelope == null || finishReason() == null) {
      return "";
    }
    firstWithCalls = null;
    List<ObjectNode> chunks = new ArrayList<>();
    // Spring AI 1 takes one call in a chunk.
    for (ObjectNode call : calls.whole()) {
      ObjectNode chunk = envelope.deepCopy().without("usage");
      ObjectNode choice = chunk.putArray("choices").addObject().put("index", 0);
      choice.putObject("delta").putArray(CALLS).add(call);
      chunks.add(chunk);
    }
    chunks.addAll(afterCalls);
    return "\n" + asEvents(chunks);
  }
}
