package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Names the arguments of a failed call that do not fit their tool's JSON schema. */
final class ArgumentFaults {
  private static final int MAX_NAMED = 10;

  private final JsonNode root;
  private final String complaint;
  private final List<String> missing = new ArrayList<>();
  private final List<String> misfits = new ArrayList<>();
  private final List<String> suspects = new ArrayList<>();

  /** {@code complaint} is the exception's text, which is only searched for the values it quotes. */
  ArgumentFaults(String schema, JsonNode arguments, String complaint) {
    this.root = JsonText.parse(schema);
    this.complaint = complaint;
    check(root, arguments, "");
  }

  List<String> missing() {
    return missing.stream().limit(MAX_NAMED).toList();
  }

  /** Returns what the schema itself rules out. */
  List<String> certain() {
    return Stream.concat(misfits.stream(), missing.stream()).limit(MAX_NAMED).toList();
  }

  /** Also returns values that fit their type but could not be read, such as a malformed date. */
  List<String> all() {
    return Stream.concat(certain().stream(), suspects.stream()).limit(MAX_NAMED).toList();
  }

  private void check(JsonNode declared, JsonNode value, String path) {
    String reference = declared.path("$ref").asText("");
    JsonNode schema =
        reference.equals("#") || reference.startsWith("#/")
            ? root.at(reference.substring(1))
            : declared;
    String type = schema.path("type").asText("");
    if (value.isNull()) {
      return;
    }
    if (schema.has("enum") && JsonText.elements(schema.path("enum")).noneMatch(value::equals)) {
      misfits.add("'" + path + "' must be one of " + schema.path("enum"));
    } else if (!hasType(value, type)) {
      misfits.add("'" + path + "' must be of type " + type);
    } else if (value.isObject()) {
      checkMembers(schema, value, path.isEmpty() ? "" : path + ".");
    } else if (value.isArray()) {
      for (int i = 0; i < value.size(); i++) {
        check(schema.path("items"), value.get(i), path + "[" + i + "]");
      }
    } else if (isQuoted(value.asText())) {
      String format = schema.path("format").asText("");
      suspects.add("'" + path + "' cannot be read" + (format.isEmpty() ? "" : " as " + format));
    }
  }

  private void checkMembers(JsonNode schema, JsonNode object, String prefix) {
    for (JsonNode name : schema.path("required")) {
      if (!object.hasNonNull(name.asText())) {
        missing.add("'" + prefix + name.asText() + "' is missing");
      }
    }
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      String name = member.getKey();
      check(schema.path("properties").path(name), member.getValue(), prefix + name);
    }
  }

  private boolean isQuoted(String value) {
    return complaint.contains('"' + value + '"') || complaint.contains("'" + value + "'");
  }

  private static boolean hasType(JsonNode value, String type) {
    return switch (type) {
      case "string" -> value.isTextual();
      case "integer" -> value.canConvertToExactIntegral();
      case "number" -> value.isNumber();
      case "boolean" -> value.isBoolean();
      case "array" -> value.isArray();
      case "object" -> value.isObject();
      default -> true;
    };
  }
}
