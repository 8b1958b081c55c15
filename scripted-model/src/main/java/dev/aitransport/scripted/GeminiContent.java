package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One entry of a Gemini request's {@code contents}. */
record GeminiContent(String role, List<JsonNode> parts) {
  private static final Pattern CAPITAL = Pattern.compile("[A-Z]");

  static List<GeminiContent> allIn(JsonNode body) {
    return repeated(body, "contents").map(GeminiContent::of).toList();
  }

  static GeminiContent of(JsonNode content) {
    return new GeminiContent(Json.text(content, "role"), repeated(content, "parts").toList());
  }

  /** Google's APIs take each field's name in camel case or in snake case. */
  static JsonNode field(JsonNode node, String camelCase) {
    return node.has(camelCase)
        ? node.path(camelCase)
        : node.path(CAPITAL.matcher(camelCase).replaceAll("_$0").toLowerCase(Locale.ROOT));
  }

  /** They also take one object in place of a list. */
  static Stream<JsonNode> repeated(JsonNode node, String camelCase) {
    JsonNode value = field(node, camelCase);
    return value.isObject() ? Stream.of(value) : Json.elements(value);
  }

  boolean fromModel() {
    return role.equals("model");
  }

  /** The text of the parts that are not thoughts. */
  String text() {
    return parts.stream()
        .filter(part -> !part.path("thought").asBoolean())
        .map(part -> Json.text(part, "text"))
        .collect(Collectors.joining());
  }

  List<JsonNode> calls() {
    return all("functionCall");
  }

  List<JsonNode> responses() {
    return all("functionResponse");
  }

  List<JsonNode> inlineData() {
    return all("inlineData");
  }

  int attachments() {
    return inlineData().size() + all("fileData").size();
  }

  boolean firstCallIsUnsigned() {
    return parts.stream()
        .filter(part -> field(part, "functionCall").isObject())
        .limit(1)
        .anyMatch(part -> field(part, "thoughtSignature").asText("").isEmpty());
  }

  private List<JsonNode> all(String kind) {
    return parts.stream().map(part -> field(part, kind)).filter(JsonNode::isObject).toList();
  }
}
