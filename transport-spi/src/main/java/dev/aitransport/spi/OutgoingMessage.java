package dev.aitransport.spi;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.Utf8;
import org.jspecify.annotations.Nullable;

/**
 * A message, or a change to one, on its way to a channel.
 *
 * @param id makes a publish idempotent: the channel stores a repeated id once. In a batch the ids
 *     are {@code base:0}, {@code base:1} and so on
 * @param name the message name; null in a change keeps the stored one
 * @param data text, a JSON object or array, or a missing node
 * @param extras the extras; in a change they replace the stored ones whole, unless empty
 */
public record OutgoingMessage(
    @Nullable String id, @Nullable String name, JsonNode data, Extras extras) {
  /** Creates a message without an id. */
  public OutgoingMessage(@Nullable String name, JsonNode data, Extras extras) {
    this(null, name, data, extras);
  }

  /** Returns the bytes that count towards Ably's size limit, without the publisher's client id. */
  public int size() {
    return (name == null ? 0 : Utf8.length(name)) + Json.size(data) + extras.size();
  }
}
