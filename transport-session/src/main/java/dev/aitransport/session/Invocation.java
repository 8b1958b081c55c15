package dev.aitransport.session;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Json;
import org.jspecify.annotations.Nullable;

/**
 * A client's request to an agent: "answer this input on this channel".
 *
 * @param sessionName the channel's name
 * @param inputEventId the event id of the input, which the client has already published
 */
public record Invocation(String sessionName, String inputEventId) {
  private static final int MAX_LENGTH = 2048;

  /** Checks that both fields are given. */
  public Invocation {
    check("sessionName", sessionName);
    check("inputEventId", inputEventId);
  }

  /**
   * Reads a request body. Other members, which applications may add, are ignored.
   *
   * @throws TransportException with status 400 and the reason, if the body is not an invocation
   */
  public static Invocation fromJson(String body) {
    JsonNode json = Json.parseOrNull(body);
    if (json == null || !json.isObject()) {
      throw new TransportException(
          TransportException.BAD_REQUEST,
          "The body must be a JSON object with \"sessionName\" and \"inputEventId\"");
    }
    return new Invocation(
        json.path("sessionName").textValue(), json.path("inputEventId").textValue());
  }

  /** Returns the request body. */
  public String toJson() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("inputEventId", inputEventId)
        .put("sessionName", sessionName)
        .toString();
  }

  private static void check(String name, @Nullable String value) {
    if (value == null || value.isBlank() || value.length() > MAX_LENGTH) {
      throw new TransportException(
          TransportException.BAD_REQUEST,
          "\"" + name + "\" must be a string of 1 to " + MAX_LENGTH + " characters");
    }
  }
}
