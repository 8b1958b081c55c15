package dev.aitransport.vercel.tools.internal;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.spi.internal.Json;
import org.jspecify.annotations.Nullable;

/** Reads the JSON text of models and tools. */
public final class JsonText {
  private static final ObjectReader EXACT =
      Json.MAPPER
          .reader()
          .with(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .with(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

  private JsonText() {}

  /** Returns null for text that is not JSON, or would lose digits or members as a tree. */
  public static @Nullable JsonNode parseLosslessly(String text) {
    JsonNode value = Json.parseOrNull(text);
    if (value == null) {
      return null;
    }
    String written = value.toString();
    try {
      return written.equals(text) || EXACT.readTree(written).equals(EXACT.readTree(text))
          ? value
          : null;
    } catch (JsonProcessingException | NumberFormatException lossy) {
      return null;
    }
  }

  /** Returns a call's arguments, or null unless they are an object. Nothing reads as {}. */
  static @Nullable JsonNode arguments(String text) {
    if (text.isBlank() || text.strip().equals("null")) {
      return JsonNodeFactory.instance.objectNode();
    }
    JsonNode value = Json.parseOrNull(text);
    return value != null && value.isObject() ? value : null;
  }
}
