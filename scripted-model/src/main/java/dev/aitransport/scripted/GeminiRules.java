package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** What Gemini refuses. */
final class GeminiRules {
  // Gemini answers "Unsupported MIME type". Its lists of text, audio and video types differ between
  // models, so all of those pass.
  private static final Pattern INLINE_TYPES =
      Pattern.compile(
          "image/(png|jpeg|webp|heic|heif)|application/(pdf|json)|(text|audio|video)/.+");

  private GeminiRules() {}

  static Optional<String> violation(JsonNode body, String model) {
    List<GeminiContent> contents = GeminiContent.allIn(body);
    if (contents.isEmpty()) {
      return Optional.of("The prompt has no contents");
    }
    return contents.stream()
        .flatMap(content -> badContent(content).stream())
        .findFirst()
        .or(() -> misplacedCall(contents))
        .or(() -> unpairedCall(contents))
        .or(() -> signsCalls(model) ? unsignedCall(contents) : Optional.empty());
  }

  /** Whether this model signs the first call of each step, and wants that signature back. */
  static boolean signsCalls(String model) {
    return model.startsWith("gemini-3");
  }

  private static Optional<String> badContent(GeminiContent content) {
    // Gemini: "contents.parts must not be empty".
    if (content.parts().isEmpty()) {
      return Optional.of("A content has no parts");
    }
    // Both fields are protobuf Structs, which only an object can fill.
    if (content.responses().stream().anyMatch(response -> !response.path("response").isObject())) {
      return Optional.of("A function response must be a JSON object");
    }
    if (content.calls().stream()
        .anyMatch(call -> call.hasNonNull("args") && !call.path("args").isObject())) {
      return Optional.of("The args of a function call must be a JSON object");
    }
    return content.inlineData().stream().flatMap(blob -> badBlob(blob).stream()).findFirst();
  }

  private static Optional<String> badBlob(JsonNode blob) {
    String type = InlineMedia.bareType(GeminiContent.field(blob, "mimeType").asText());
    if (!INLINE_TYPES.matcher(type).matches()) {
      return Optional.of("Unsupported MIME type '" + type + "'");
    }
    // Gemini: "Base64 decoding failed". Protobuf takes the URL-safe alphabet too.
    return InlineMedia.isBase64(Json.text(blob, "data").replace('-', '+').replace('_', '/'))
        ? Optional.empty()
        : Optional.of("Inline data is not base64");
  }

  /** Gemini wants a call turn "immediately after a user turn or after a function response turn". */
  private static Optional<String> misplacedCall(List<GeminiContent> contents) {
    boolean afterUser = false;
    for (GeminiContent content : contents) {
      if (!content.calls().isEmpty() && !afterUser) {
        return Optional.of("A function call turn must follow a user or function response turn");
      }
      afterUser = !content.fromModel();
    }
    return Optional.empty();
  }

  /**
   * Gemini wants as many response parts as the turn before has call parts. Neighbouring contents
   * with responses count as one turn, because LangChain4j sends one for each response.
   */
  private static Optional<String> unpairedCall(List<GeminiContent> contents) {
    int next = 0;
    while (next < contents.size()) {
      GeminiContent content = contents.get(next++);
      int calls = content.calls().size();
      int responses = content.responses().size();
      if (responses > 0) {
        return Optional.of("A function response turn must follow a function call turn");
      }
      while (calls > 0 && next < contents.size() && !contents.get(next).responses().isEmpty()) {
        responses += contents.get(next++).responses().size();
      }
      if (responses != calls) {
        return Optional.of(
            "Function calls and responses differ in number: " + calls + " and " + responses);
      }
    }
    return Optional.empty();
  }

  /** Gemini checks signatures only in the current turn, which the user's last own words begin. */
  private static Optional<String> unsignedCall(List<GeminiContent> contents) {
    Optional<String> unsigned = Optional.empty();
    for (GeminiContent content : contents) {
      if (!content.fromModel() && (content.responses().isEmpty() || !content.text().isEmpty())) {
        unsigned = Optional.empty();
      } else if (content.firstCallIsUnsigned()) {
        unsigned = Optional.of(Json.text(content.calls().get(0), "name"));
      }
    }
    return unsigned.map(name -> "The function call '" + name + "' has no thoughtSignature");
  }
}
