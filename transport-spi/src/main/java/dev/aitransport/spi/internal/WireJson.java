package dev.aitransport.spi.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.WireMessage.Version;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The stored form of a message. Users keep it, so every later release must read it. */
public final class WireJson {
  private WireJson() {}

  public static ObjectNode write(WireMessage message) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("action", nameOf(message.action())).put("serial", message.serial());
    Version version = message.version();
    putIfSet(
        json.putObject("version")
            .put("serial", version.serial())
            .put("timestamp", version.timestamp()),
        "clientId",
        version.clientId());
    putIfSet(json, "name", message.name());
    if (!message.data().isMissingNode()) {
      json.set("data", message.data().deepCopy());
    }
    if (!message.extras().isEmpty()) {
      json.set("extras", message.extras().toJson().deepCopy());
    }
    putIfSet(json, "clientId", message.clientId());
    return json.put("timestamp", message.timestamp());
  }

  public static WireMessage read(JsonNode json) {
    String serial = json.path("serial").textValue();
    if (serial == null || serial.isEmpty()) {
      throw new TransportException(TransportException.BAD_REQUEST, "The message has no \"serial\"");
    }
    long timestamp = json.path("timestamp").asLong();
    JsonNode version = json.path("version");
    return new WireMessage(
        actionOf(json.path("action").asText()),
        serial,
        new Version(
            version.path("serial").asText(serial),
            version.path("timestamp").asLong(timestamp),
            version.path("clientId").textValue()),
        timestamp,
        json.path("clientId").textValue(),
        json.path("name").textValue(),
        json.path("data"),
        Extras.fromJson(json.path("extras")));
  }

  private static Action actionOf(String name) {
    for (Action action : Action.values()) {
      if (nameOf(action).equals(name)) {
        return action;
      }
    }
    throw new TransportException(
        TransportException.BAD_REQUEST,
        "The message's \"action\" is not message.create, .append, .update or .delete");
  }

  private static String nameOf(Action action) {
    return "message." + action.name().toLowerCase(Locale.ROOT);
  }

  private static void putIfSet(ObjectNode json, String name, @Nullable String value) {
    if (value != null) {
      json.put(name, value);
    }
  }
}
