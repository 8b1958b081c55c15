package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.memory.internal.ProtocolDelivery;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Json;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns stored messages into what clients receive. */
public final class MessageWriter {
  private MessageWriter() {}

  /** Returns the message as a client shows it, with JSON data parsed. */
  public static WireMessage decoded(ProtocolDelivery entry) {
    WireMessage raw = entry.message();
    JsonNode parsed = "json".equals(entry.encoding()) ? Json.parseOrNull(raw.text()) : null;
    return parsed == null
        ? raw
        : new WireMessage(
            raw.action(),
            raw.serial(),
            raw.version(),
            raw.timestamp(),
            raw.clientId(),
            raw.name(),
            parsed,
            raw.extras());
  }

  static int number(WireMessage.Action action) {
    return switch (action) {
      case CREATE -> 0;
      case UPDATE -> 1;
      case DELETE -> 2;
      case APPEND -> 5;
    };
  }

  static ObjectNode write(ProtocolDelivery entry, BodyEncoding format) {
    WireMessage message = entry.message();
    ObjectNode json =
        RequestFields.object()
            .put("id", Objects.requireNonNullElse(entry.id(), message.serial()))
            .put("action", number(message.action()))
            .put("serial", message.serial())
            .put("timestamp", message.timestamp());
    ObjectNode version =
        json.putObject("version")
            .put("serial", message.version().serial())
            .put("timestamp", message.version().timestamp());
    putIfSet(version, "clientId", message.version().clientId());
    putIfSet(json, "clientId", message.clientId());
    putIfSet(json, "connectionId", entry.connectionId());
    putIfSet(json, "name", entry.name());
    putIfSet(json, "encoding", entry.encoding());
    if (message.data().isBinary() && format == BodyEncoding.JSON) {
      json.put("data", message.data().asText());
      json.put("encoding", entry.encoding() == null ? "base64" : entry.encoding() + "/base64");
    } else if (!message.data().isMissingNode()) {
      json.set("data", message.data());
    }
    if (!message.extras().isEmpty()) {
      json.set("extras", message.extras().toJson());
    }
    return json;
  }

  static void putIfSet(ObjectNode target, String name, @Nullable String value) {
    if (value != null) {
      target.put(name, value);
    }
  }
}
