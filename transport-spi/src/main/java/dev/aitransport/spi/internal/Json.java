package dev.aitransport.spi.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Headers;
import java.util.Map;
import java.util.Objects;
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

  public static boolean isDeeperThan(JsonNode node, int levels) {
    if (!node.isContainerNode()) {
      return false;
    }
    if (levels == 0) {
      return true;
    }
    for (JsonNode child : node) {
      if (isDeeperThan(child, levels - 1)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the value with every lone half of a surrogate pair replaced. */
  static JsonNode wellFormed(JsonNode value) {
    if (value.isTextual()) {
      return TextNode.valueOf(Utf8.wellFormed(value.textValue()));
    }
    String text = value.toString();
    String repaired = Utf8.wellFormed(text);
    return repaired.equals(text)
        ? value.deepCopy()
        : Objects.requireNonNullElse(parseOrNull(repaired), value);
  }

  static Headers wellFormed(Headers headers) {
    Headers repaired = headers;
    for (Map.Entry<String, String> header : headers.asMap().entrySet()) {
      repaired = repaired.with(header.getKey(), Utf8.wellFormed(header.getValue()));
    }
    return repaired;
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
