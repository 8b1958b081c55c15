package dev.aitransport.ably.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.gson.JsonElement;
import com.google.gson.JsonPrimitive;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.internal.Json;
import io.ably.lib.types.Message;
import io.ably.lib.types.MessageDecodeException;
import io.ably.lib.types.MessageVersion;
import io.ably.lib.util.Serialisation;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns ably-java's messages into ours. Anyone may publish anything, so nothing here throws. */
final class MessageConverter {
  private static final System.Logger LOG = System.getLogger(MessageConverter.class.getName());

  /** Within the depth that Jackson will write again. */
  private static final int MAX_DEPTH = 900;

  private MessageConverter() {}

  /** Returns null for what is not part of a conversation, such as an annotation summary. */
  static @Nullable WireMessage of(Message message) {
    if (message.serial == null) {
      return null;
    }
    MessageVersion given = message.version == null ? new MessageVersion() : message.version;
    WireMessage.Version version =
        new WireMessage.Version(
            given.serial == null ? message.serial : given.serial,
            given.timestamp == 0 ? message.timestamp : given.timestamp,
            given.clientId);
    Action action = actionOf(message, !version.serial().equals(message.serial));
    if (action == null) {
      return null;
    }
    return new WireMessage(
        action,
        message.serial,
        version,
        message.timestamp,
        message.clientId,
        message.name,
        dataOf(message),
        extrasOf(message));
  }

  /** Returns whether this is part of a conversation, on a channel that cannot hold one. */
  static boolean lacksItsSerial(Message message) {
    return message.serial == null && MissingSerials.isConversation(extrasOf(message));
  }

  private static Extras extrasOf(Message message) {
    return message.extras == null
        ? Extras.NONE
        : Extras.fromJson(toJackson(message.extras.asJsonObject()));
  }

  /** Reads an item of history, which is a whole message whatever its last change was. */
  static @Nullable WireMessage ofStored(JsonElement item) {
    Message message;
    try {
      message = Serialisation.gson.fromJson(item, Message.class);
      decode(message);
    } catch (RuntimeException malformed) {
      LOG.log(System.Logger.Level.WARNING, "Skipped a malformed message in history");
      return null;
    }
    WireMessage read = of(message);
    return read != null && read.action() == Action.APPEND ? asUpdate(read, read.data()) : read;
  }

  static WireMessage asUpdate(WireMessage append, JsonNode whole) {
    return new WireMessage(
        Action.UPDATE,
        append.serial(),
        append.version(),
        append.timestamp(),
        append.clientId(),
        append.name(),
        whole,
        append.extras());
  }

  private static void decode(Message message) {
    try {
      if (message.data != null) {
        message.decode(null);
      }
    } catch (MessageDecodeException | ClassCastException undecodable) {
      message.data = null;
    }
  }

  /** By name, as the constants differ between versions. In 1.5 an append has no action. */
  private static @Nullable Action actionOf(Message message, boolean changed) {
    if (message.action == null) {
      return changed ? Action.APPEND : Action.CREATE;
    }
    return switch (message.action.name()) {
      case "MESSAGE_CREATE" -> Action.CREATE;
      case "MESSAGE_APPEND" -> Action.APPEND;
      case "MESSAGE_UPDATE" -> Action.UPDATE;
      case "MESSAGE_DELETE" -> Action.DELETE;
      default -> null;
    };
  }

  /** An encoding that is left could not be undone: the data is encrypted, or not what it claims. */
  private static JsonNode dataOf(Message message) {
    if (message.encoding != null && !message.encoding.isEmpty()) {
      return MissingNode.getInstance();
    }
    if (message.data instanceof String text) {
      return TextNode.valueOf(text);
    }
    if (message.data instanceof byte[] bytes) {
      return BinaryNode.valueOf(bytes);
    }
    return message.data instanceof JsonElement json ? toJackson(json) : MissingNode.getInstance();
  }

  /** Returns a missing node for JSON that is nested too deeply. */
  static JsonNode toJackson(JsonElement json) {
    return toJackson(json, MAX_DEPTH);
  }

  private static JsonNode toJackson(JsonElement json, int depth) {
    if (json instanceof JsonPrimitive primitive) {
      return valueOf(primitive);
    }
    if (json.isJsonNull()) {
      return NullNode.getInstance();
    }
    if (depth == 0) {
      return MissingNode.getInstance();
    }
    if (json.isJsonArray()) {
      ArrayNode array = JsonNodeFactory.instance.arrayNode();
      for (JsonElement element : json.getAsJsonArray()) {
        JsonNode child = toJackson(element, depth - 1);
        if (child.isMissingNode()) {
          return child;
        }
        array.add(child);
      }
      return array;
    }
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    for (Map.Entry<String, JsonElement> member : json.getAsJsonObject().entrySet()) {
      JsonNode child = toJackson(member.getValue(), depth - 1);
      if (child.isMissingNode()) {
        return child;
      }
      object.set(member.getKey(), child);
    }
    return object;
  }

  private static JsonNode valueOf(JsonPrimitive primitive) {
    if (primitive.isBoolean()) {
      return BooleanNode.valueOf(primitive.getAsBoolean());
    }
    JsonNode number = primitive.isNumber() ? Json.parseOrNull(primitive.getAsString()) : null;
    return number == null ? TextNode.valueOf(primitive.getAsString()) : number;
  }
}
