package dev.aitransport.spi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.internal.WireJson;
import org.jspecify.annotations.Nullable;

/**
 * One delivery from a channel, live or from history.
 *
 * @param action what happened to the message
 * @param serial the message's identity and position; serials compare as plain strings
 * @param version which change of the message this is
 * @param timestamp when the message was created, in milliseconds since the epoch
 * @param clientId who created the message, if they were identified
 * @param name the message name; an append may have none
 * @param data text, a JSON object or array, binary, or a missing node; only the new text in an
 *     append
 * @param extras the extras, whole
 */
public record WireMessage(
    Action action,
    String serial,
    Version version,
    long timestamp,
    @Nullable String clientId,
    @Nullable String name,
    JsonNode data,
    Extras extras) {

  /** What happened to a message. */
  public enum Action {
    /** It was published. */
    CREATE,
    /** Text was added to its end. */
    APPEND,
    /** This is the whole of its latest version. */
    UPDATE,
    /** It was deleted. */
    DELETE
  }

  /**
   * One change of a message.
   *
   * @param serial higher for each later change; the message's own serial for its creation
   * @param timestamp when the change was made, in milliseconds since the epoch
   * @param clientId who made the change, if known
   */
  public record Version(String serial, long timestamp, @Nullable String clientId) {}

  /**
   * Reads what {@link #toJson} wrote.
   *
   * @throws TransportException if the action or the serial is missing or unknown
   */
  public static WireMessage fromJson(JsonNode json) {
    return WireJson.read(json);
  }

  /** Returns the message in the form that ably-js hands to a subscriber, for files and stores. */
  public ObjectNode toJson() {
    return WireJson.write(this);
  }

  /** Returns the data if it is text, otherwise the empty string. */
  public String text() {
    return data.isTextual() ? data.textValue() : "";
  }
}
