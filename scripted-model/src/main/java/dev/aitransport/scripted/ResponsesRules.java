package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What OpenAI's Responses API refuses. */
final class ResponsesRules {
  private static final Set<String> INPUT_PARTS = Set.of("input_text", "input_image", "input_file");
  private static final Set<String> ASSISTANT_PARTS = Set.of("output_text", "refusal");

  private ResponsesRules() {}

  static Optional<String> violation(JsonNode body) {
    return Json.elements(body.path("input"))
        .flatMap(ResponsesRules::badParts)
        .findFirst()
        .or(() -> unpairedCall(body));
  }

  private static Stream<String> badParts(JsonNode item) {
    if (!item.has("role") && !Json.hasType(item, "function_call_output")) {
      return Stream.empty();
    }
    // OpenAI answers any other type, input_audio included, with "Invalid value".
    Set<String> supported =
        Json.text(item, "role").equals("assistant") ? ASSISTANT_PARTS : INPUT_PARTS;
    return Json.elements(item.path(item.has("role") ? "content" : "output"))
        .flatMap(part -> badPart(part, supported).stream());
  }

  private static Optional<String> badPart(JsonNode part, Set<String> supported) {
    String type = Json.text(part, "type");
    return supported.contains(type)
        ? OpenAiRules.badImageUrl(Json.text(part, "image_url"))
        : Optional.of("Unsupported content type '" + type + "'");
  }

  /** OpenAI: "No tool output found for function call", and "No tool call found" for the reverse. */
  private static Optional<String> unpairedCall(JsonNode body) {
    Set<String> called = new HashSet<>();
    Set<String> waiting = new LinkedHashSet<>();
    for (JsonNode item : body.path("input")) {
      String id = Json.text(item, "call_id");
      if (Json.hasType(item, "function_call")) {
        called.add(id);
        waiting.add(id);
      } else if (Json.hasType(item, "function_call_output")) {
        waiting.remove(id);
        if (!called.contains(id) && !refersToStoredItems(body)) {
          return Optional.of("The function_call_output '" + id + "' has no function_call");
        }
      }
    }
    return waiting.stream()
        .findFirst()
        .map(id -> "The function_call '" + id + "' has no function_call_output");
  }

  private static boolean refersToStoredItems(JsonNode body) {
    return body.hasNonNull("previous_response_id")
        || body.hasNonNull("conversation")
        || Json.elements(body.path("input")).anyMatch(item -> Json.hasType(item, "item_reference"));
  }
}
