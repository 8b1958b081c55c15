package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Json;
import org.jspecify.annotations.Nullable;

/** Checks on the values in chunks and parts, which may come from anyone. */
final class RecordChecks {
  /** Leaves room for a fork seed around the value within the depth that decoders accept. */
  static final int MAX_DEPTH = 190;

  private RecordChecks() {}

  static void require(@Nullable Object value, String name) {
    if (value == null) {
      throw new TransportException(TransportException.INVALID_ARGUMENT, name + " is required");
    }
  }

  static void requireCall(@Nullable String toolCallId, @Nullable String toolName) {
    require(toolCallId, "toolCallId");
    require(toolName, "toolName");
  }

  static void requireDocument(
      @Nullable String sourceId, @Nullable String mediaType, @Nullable String title) {
    require(sourceId, "sourceId");
    require(mediaType, "mediaType");
    require(title, "title");
  }

  /** JavaScript leaves an undefined value out of its JSON; here it reads as JSON's null. */
  static JsonNode orNull(@Nullable JsonNode value) {
    return value == null || value.isMissingNode() ? NullNode.getInstance() : value;
  }

  static boolean isTooDeep(JsonNode value) {
    return Json.isDeeperThan(value, MAX_DEPTH);
  }

  /** Returns null for text that is not JSON, or is nested too deeply. */
  static @Nullable JsonNode parse(String text) {
    JsonNode value = Json.parseOrNull(text);
    return value == null || isTooDeep(value) ? null : value;
  }

  /** Reads a call's whole arguments: null if there are none, and the text if it is not JSON. */
  static @Nullable JsonNode parseArguments(String text) {
    JsonNode value = parse(text);
    return value != null || text.isEmpty() ? value : TextNode.valueOf(text);
  }

  /** Refuses a value that readers would skip. */
  static JsonNode sendable(JsonNode value) {
    if (isTooDeep(value)) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "A value is nested more than "
              + MAX_DEPTH
              + " levels deep; flatten it, or send it as text");
    }
    return value;
  }
}
