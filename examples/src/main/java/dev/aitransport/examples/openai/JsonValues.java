package dev.aitransport.examples.openai;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.openai.core.JsonValue;

/** Puts records into OpenAI's additional properties. Its own mapper reads no records. */
final class JsonValues {
  private static final ObjectMapper JSON = new ObjectMapper();

  private JsonValues() {}

  static JsonValue of(Object value) {
    return JsonValue.fromJsonNode(JSON.valueToTree(value));
  }

  static <T> T read(JsonValue value, Class<T> type) {
    return JSON.convertValue(value.convert(JsonNode.class), type);
  }
}
