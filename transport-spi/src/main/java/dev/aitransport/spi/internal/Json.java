package dev.aitransport.spi.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.BinaryNode;
import org.jspecify.annotations.Nullable;

/** The JSON settings that the modules share. */
public final class Json {
  public static final ObjectMapper MAPPER =
      JsonMapper.builder().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).build();

  private Json() {}

  /** Returns null for text that is empty, not JSON, or nested beyond Jackson's limit. */
  public static @Nullable JsonNode parseOrNull(String text) {
    try {
      JsonNode node = MAPPER.readTree(text);
      return node.isMissingNode() ? null : node;
    } catch (JsonProcessingException notJson) {
      return null;
    }
  }

  /** Returns the bytes that message data counts towards Ably's size limit. */
  public static int size(JsonNode data) {
    if (data.isTextual()) {
      return Utf8.length(data.textValue());
    }
    if (data instanceof BinaryNode binary) {
      return binary.binaryValue().length;
    }
    return data.isMissingNode() ? 0 : Utf8.length(data.toString());
  }
}
