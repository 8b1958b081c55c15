package dev.aitransport.kit.internal;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.spi.internal.Json;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads the JSON text of models and tools. */
public final class JsonText {
  private static final ObjectReader EXACT =
      Json.MAPPER
          .reader()
          .with(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .with(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

  private static final ObjectReader ONE_OF_SEVERAL =
      Json.MAPPER.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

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
  public static @Nullable JsonNode arguments(String text) {
    if (text.isBlank() || text.strip().equals("null")) {
      return JsonNodeFactory.instance.objectNode();
    }
    JsonNode value = Json.parseOrNull(text);
    return value == null ? repeatedObject(text) : value.isObject() ? value : null;
  }

  /** Some servers stream {} before the arguments, or all of them once more at the end. */
  private static @Nullable JsonNode repeatedObject(String text) {
    JsonNode meant = JsonNodeFactory.instance.objectNode();
    try (JsonParser parser = Json.MAPPER.createParser(text)) {
      while (parser.nextToken() != null) {
        JsonNode next = ONE_OF_SEVERAL.readTree(parser);
        if (!next.isObject() || (!next.isEmpty() && !meant.isEmpty() && !next.equals(meant))) {
          return null;
        }
        meant = next.isEmpty() ? meant : next;
      }
      return meant;
    } catch (IOException notJson) {
      return null;
    }
  }
}
