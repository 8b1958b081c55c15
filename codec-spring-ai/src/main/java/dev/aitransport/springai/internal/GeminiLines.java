package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads Gemini's stream, whose client calls every chunk finished and drops a prompt's block. */
final class GeminiLines extends ResponseLines {
  private static final String CANDIDATE = "/candidates/0";
  private static final String PARTS = CANDIDATE + "/content/parts";
  private static final String CALL = "functionCall";

  @Override
  @Nullable List<ObjectNode> read(ObjectNode event) {
    if (event.path("promptFeedback").hasNonNull("blockReason")) {
      finish("safety");
    }
    if (event.at(CANDIDATE).path("index").asInt() == 0) {
      finish(event.at(CANDIDATE).path("finishReason").asText(""));
    }
    if (event.at(CANDIDATE) instanceof ObjectNode candidate && !candidate.has("content")) {
      // Spring AI 1 fails on a candidate without content, which is how a filter ends an answer.
      candidate.putObject("content").putArray("parts").addObject().put("text", "");
      return List.of(event);
    }
    return mixesCallsWithText(event) ? split(event) : null;
  }

  private static boolean mixesCallsWithText(ObjectNode event) {
    long calls = JsonText.elements(event.at(PARTS)).filter(part -> part.has(CALL)).count();
    return calls > 0 && calls < event.at(PARTS).size();
  }

  /** Spring AI 1 drops the calls of a mixed chunk, and 2 mixes up its signatures. */
  private static List<ObjectNode> split(ObjectNode event) {
    ObjectNode text = event.deepCopy();
    ObjectNode calls = event.deepCopy();
    ArrayNode textParts = ((ArrayNode) text.at(PARTS)).removeAll();
    ArrayNode callParts = ((ArrayNode) calls.at(PARTS)).removeAll();
    for (JsonNode part : event.at(PARTS)) {
      (part.has(CALL) ? callParts : textParts).add(part);
    }
    return List.of(text, calls);
  }
}
