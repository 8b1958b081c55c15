package dev.aitransport.ably.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.OutgoingMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One write, whichever way it travels.
 *
 * @param serial the message that is changed; empty for a publish
 */
record ChannelWrite(Kind kind, String serial, List<OutgoingMessage> messages) {
  enum Kind {
    PUBLISH,
    APPEND,
    UPDATE
  }

  /** Gives messages without an id one, so that Ably drops the repeats that ably-java may send. */
  static ChannelWrite of(Kind kind, String serial, List<OutgoingMessage> messages) {
    String base = UUID.randomUUID().toString();
    List<OutgoingMessage> identified = new ArrayList<>();
    for (OutgoingMessage message : messages) {
      String id = message.id() == null ? base + ":" + identified.size() : message.id();
      identified.add(new OutgoingMessage(id, message.name(), message.data(), message.extras()));
    }
    return new ChannelWrite(kind, serial, identified);
  }

  int size() {
    return messages.stream().mapToInt(OutgoingMessage::size).sum();
  }

  /** Returns data as Ably carries it in text, or null if there is none. */
  static @Nullable String textOf(JsonNode data) {
    if (data.isMissingNode()) {
      return null;
    }
    return data.isTextual() || data.isBinary() ? data.asText() : data.toString();
  }

  /** Returns the encoding that goes with {@link #textOf}. */
  static @Nullable String encodingOf(JsonNode data) {
    if (data.isMissingNode() || data.isTextual()) {
      return null;
    }
    return data.isBinary() ? "base64" : "json";
  }

  /** Pairs a publish with Ably's serials. A message that was given none gets "". */
  List<String> serials(List<@Nullable String> given) {
    List<String> serials = new ArrayList<>();
    for (int i = 0; kind == Kind.PUBLISH && i < messages.size(); i++) {
      String assigned = i < given.size() ? given.get(i) : null;
      serials.add(assigned == null ? "" : assigned);
    }
    return serials;
  }
}
