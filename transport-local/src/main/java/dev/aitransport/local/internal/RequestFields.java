package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.TransportException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads the members of what a client sent, and refuses those of the wrong type. */
final class RequestFields {
  private static final int LONGEST_CHANNEL_NAME = 2048;

  private RequestFields() {}

  static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  static @Nullable String text(JsonNode parent, String name) {
    return member(parent, name, JsonNode::isTextual, "text").textValue();
  }

  static String requiredText(JsonNode parent, String name) {
    String value = text(parent, name);
    if (value == null) {
      throw ServerErrors.badRequest("The member " + name + " is missing");
    }
    return value;
  }

  static long number(JsonNode parent, String name, long fallback) {
    return member(
            parent,
            name,
            value -> value.canConvertToExactIntegral() && value.canConvertToLong(),
            "a whole number")
        .asLong(fallback);
  }

  /** Returns a missing node for a member that is absent or null. */
  static JsonNode member(JsonNode parent, String name, Predicate<JsonNode> valid, String expected) {
    if (!parent.hasNonNull(name)) {
      return MissingNode.getInstance();
    }
    if (!valid.test(parent.get(name))) {
      throw ServerErrors.badRequest("The member " + name + " must be " + expected);
    }
    return parent.get(name);
  }

  static String channelName(String name) {
    if (name.isEmpty()
        || name.length() > LONGEST_CHANNEL_NAME
        || name.startsWith(":")
        || name.startsWith("[")
        || name.contains("\n")) {
      throw new TransportException(
          ServerErrors.INVALID_CHANNEL,
          "A channel name has 1 to 2048 characters and no line break, and does not start with : or [");
    }
    return name;
  }
}
