package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What OpenAI's chat completions refuse. */
final class OpenAiRules {
  private static final String DATA_SCHEME = "data:";
  private static final Set<String> AUDIO_FORMATS = Set.of("wav", "mp3");

  private OpenAiRules() {}

  static Optional<String> violation(ModelRequest request) {
    return TurnRules.malformedHistory(request.turns())
        .or(
            () ->
                Json.elements(request.body().path("messages"))
                    .flatMap(OpenAiRules::badParts)
                    .findFirst());
  }

  /** OpenAI answers a bad data URL with "unsupported image" or "Invalid base64 image_url". */
  static Optional<String> badImageUrl(String url) {
    if (!url.startsWith(DATA_SCHEME)) {
      return Optional.empty();
    }
    String[] headAndData = url.substring(DATA_SCHEME.length()).split(",", 2);
    String type = InlineMedia.bareType(headAndData[0]);
    // OpenAI lists JPEG under both of its names.
    if (!InlineMedia.IMAGE_TYPES.contains(type) && !type.equals("image/jpg")) {
      return Optional.of("Unsupported image type '" + type + "'");
    }
    return headAndData.length == 2
            && headAndData[0].endsWith(";base64")
            && InlineMedia.isBase64(headAndData[1])
        ? Optional.empty()
        : Optional.of("An image's data URL is not base64");
  }

  private static Stream<String> badParts(JsonNode message) {
    String role = Json.text(message, "role");
    return Json.elements(message.path("content")).flatMap(part -> badPart(role, part).stream());
  }

  private static Optional<String> badPart(String role, JsonNode part) {
    if (Json.hasType(part, "image_url")) {
      // OpenAI: "Image URLs are only allowed for messages with role 'user'".
      return role.equals("user")
          ? badImageUrl(Json.text(part.path("image_url"), "url"))
          : Optional.of("Only a user message may hold an image, not one with the role " + role);
    }
    // OpenAI: "Supported values are: 'wav' and 'mp3'".
    String format = Json.text(part.path("input_audio"), "format");
    return Json.hasType(part, "input_audio") && !AUDIO_FORMATS.contains(format)
        ? Optional.of("Unsupported audio format '" + format + "'")
        : Optional.empty();
  }
}
