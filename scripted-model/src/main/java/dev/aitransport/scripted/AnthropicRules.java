package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;
import java.util.stream.Stream;

/** What Anthropic's messages API refuses. */
final class AnthropicRules {
  private static final String BLANK_TEXT = "A text block is empty or only white space";

  private AnthropicRules() {}

  static Optional<String> violation(ModelRequest request) {
    return TurnRules.malformedHistory(request.turns())
        .or(
            () ->
                Json.elements(request.body().path("messages"))
                    .flatMap(message -> badContent(message.path("content")).stream())
                    .findFirst());
  }

  private static Optional<String> badContent(JsonNode content) {
    if (content.isTextual() && content.asText().isBlank()) {
      return Optional.of(BLANK_TEXT);
    }
    // Anthropic: "the first block must be `thinking` or `redacted_thinking`".
    if (Json.elements(content).anyMatch(AnthropicRules::isThinking)
        && !isThinking(content.path(0))) {
      return Optional.of("A message with a thinking block must start with one");
    }
    return Json.elements(content).flatMap(block -> badBlock(block).stream()).findFirst();
  }

  private static boolean isThinking(JsonNode block) {
    return Json.hasType(block, "thinking") || Json.hasType(block, "redacted_thinking");
  }

  private static Optional<String> badBlock(JsonNode block) {
    if (Json.hasType(block, "text") && Json.text(block, "text").isBlank()) {
      return Optional.of(BLANK_TEXT);
    }
    if (Json.hasType(block, "thinking") && Json.text(block, "signature").isEmpty()) {
      return Optional.of("A thinking block has no signature");
    }
    Stream<JsonNode> withSources =
        Json.hasType(block, "tool_result")
            ? Json.elements(block.path("content"))
            : Stream.of(block);
    return withSources.flatMap(each -> badSource(each).stream()).findFirst();
  }

  private static Optional<String> badSource(JsonNode block) {
    JsonNode source = block.path("source");
    if (!Json.hasType(source, "base64")) {
      return Optional.empty();
    }
    // Anthropic's schema lists four media types, and it answers "invalid base64 data".
    String type = Json.text(source, "media_type");
    if (Json.hasType(block, "image") && !InlineMedia.IMAGE_TYPES.contains(type)) {
      return Optional.of("Unsupported image type '" + type + "'");
    }
    return InlineMedia.isBase64(Json.text(source, "data"))
        ? Optional.empty()
        : Optional.of("The data of an image or document is not base64");
  }
}
