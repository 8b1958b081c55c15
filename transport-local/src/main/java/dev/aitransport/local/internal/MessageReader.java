package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.memory.internal.Author;
import dev.aitransport.memory.internal.IncomingMessage;
import dev.aitransport.memory.internal.WriteRequest;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.internal.Utf8;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Turns the messages that a client sent into a write, if the client may make it. */
final class MessageReader {
  private static final Set<String> EXTRAS_KEYS =
      Set.of("ai", "headers", "push", "ref", "ephemeral", "privileged");
  private static final int SHARED_EXTRAS = 1024;
  private static final int LARGEST_SHARED_EXTRAS = 4096;

  /** Every append repeats its stream's extras; sharing them keeps the replay buffers small. */
  private final Map<JsonNode, Extras> recentExtras = new HashMap<>();

  /** Reads a batch of new messages, or one change. */
  WriteRequest read(
      JsonNode messages, String channel, Identity identity, @Nullable String connectionId) {
    if (!messages.isArray() || messages.isEmpty()) {
      throw ServerErrors.badRequest("Send at least one message");
    }
    JsonNode first = messages.get(0);
    String clientId = identity.speakAs(RequestFields.text(first, "clientId"));
    Action action = action(first);
    List<IncomingMessage> drafts = new ArrayList<>();
    for (JsonNode message : messages) {
      if (messages.size() > 1 && action(message) != Action.CREATE) {
        throw ServerErrors.badRequest("An append, update or delete must be sent on its own");
      }
      if (!Objects.equals(clientId, identity.speakAs(RequestFields.text(message, "clientId")))) {
        throw ServerErrors.badRequest("The local server takes one clientId for each batch");
      }
      drafts.add(draft(message));
    }
    if (action == Action.CREATE) {
      identity.require("publish", channel);
      if (drafts.stream().map(one -> one.message().extras().isEphemeral()).distinct().count() > 1) {
        throw ServerErrors.badRequest("A batch may not mix ephemeral and lasting messages");
      }
      return new WriteRequest.Publish(new Author(clientId, connectionId, false), drafts);
    }
    boolean any =
        identity.requireChange(
            action == Action.DELETE ? "message-delete" : "message-update", channel);
    return new WriteRequest.Change(
        new Author(clientId, connectionId, any),
        action,
        RequestFields.requiredText(first, "serial"),
        drafts.get(0));
  }

  private static Action action(JsonNode message) {
    long number = RequestFields.number(message, "action", 0);
    for (Action action : Action.values()) {
      if (MessageWriter.number(action) == number) {
        return action;
      }
    }
    throw ServerErrors.badRequest("A message's action must be 0, 1, 2 or 5, not " + number);
  }

  private IncomingMessage draft(JsonNode message) {
    if (!message.isObject()) {
      throw ServerErrors.badRequest("A message must be an object");
    }
    JsonNode data = message.hasNonNull("data") ? message.get("data") : MissingNode.getInstance();
    String given = RequestFields.text(message, "encoding");
    String encoding = given == null ? "" : given;
    if (data.isContainerNode()) {
      data = TextNode.valueOf(data.toString());
      encoding = "json";
    } else if (data.isTextual() && ("/" + encoding).endsWith("/base64")) {
      data = binary(data.textValue());
      encoding = encoding.substring(0, Math.max(0, encoding.lastIndexOf('/')));
    } else if (data.isTextual()) {
      data = TextNode.valueOf(Utf8.wellFormed(data.textValue()));
    }
    return new IncomingMessage(
        new OutgoingMessage(
            RequestFields.text(message, "id"),
            RequestFields.text(message, "name"),
            data,
            extras(message)),
        encoding.isEmpty() ? null : encoding);
  }

  private static JsonNode binary(String base64) {
    try {
      return BinaryNode.valueOf(Base64.getDecoder().decode(base64));
    } catch (IllegalArgumentException malformed) {
      throw new TransportException(
          ServerErrors.INVALID_DATA, "The data is marked as base64, but is not");
    }
  }

  private Extras extras(JsonNode message) {
    JsonNode json = RequestFields.member(message, "extras", JsonNode::isObject, "an object");
    Extras known = recentExtras.get(json);
    if (known != null) {
      return known;
    }
    if (!json.propertyStream().allMatch(member -> EXTRAS_KEYS.contains(member.getKey()))
        || json.path("headers").valueStream().anyMatch(JsonNode::isContainerNode)) {
      throw new TransportException(
          ServerErrors.INVALID_EXTRAS,
          "Extras may hold only " + new TreeSet<>(EXTRAS_KEYS) + ", and headers must be flat");
    }
    Extras extras = Extras.fromJson(json);
    if (recentExtras.size() == SHARED_EXTRAS) {
      recentExtras.clear();
    }
    if (extras.size() <= LARGEST_SHARED_EXTRAS) {
      recentExtras.put(json, extras);
    }
    return extras;
  }
}
