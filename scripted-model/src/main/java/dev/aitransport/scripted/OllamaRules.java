package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What Ollama refuses. It checks neither the order of messages nor that calls have results. */
final class OllamaRules {
  /** The first bytes, in hex, of PNG, JPEG, GIF, BMP and WebP. */
  private static final Pattern IMAGE_MAGIC =
      Pattern.compile("89504e47|ffd8ff|47494638|424d|52494646.{8}57454250");

  private static final int MAGIC_BYTES = 12;

  private OllamaRules() {}

  static Optional<String> violation(JsonNode body) {
    return Json.elements(body.path("messages"))
        .flatMap(message -> Stream.concat(badImages(message), badCalls(message)))
        .findFirst();
  }

  /**
   * Ollama reads an image as base64 and then tells its format from the bytes. It fetches no URL.
   */
  private static Stream<String> badImages(JsonNode message) {
    return Json.elements(message.path("images"))
        .flatMap(image -> badImage(image.asText()).stream());
  }

  private static Optional<String> badImage(String base64) {
    Optional<byte[]> decoded = InlineMedia.decode(base64);
    if (decoded.isEmpty()) {
      return Optional.of("An entry of images is not base64");
    }
    byte[] bytes = decoded.get();
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, MAGIC_BYTES));
    return IMAGE_MAGIC.matcher(start).lookingAt()
        ? Optional.empty()
        : Optional.of("An entry of images is not an image");
  }

  /** Ollama reads arguments into a map, so JSON in a string, as OpenAI has it, fails. */
  private static Stream<String> badCalls(JsonNode message) {
    return Json.elements(message.path("tool_calls"))
        .map(call -> call.path("function"))
        .filter(
            function -> function.hasNonNull("arguments") && !function.path("arguments").isObject())
        .map(
            function ->
                "The arguments of '" + Json.text(function, "name") + "' must be a JSON object");
  }
}
