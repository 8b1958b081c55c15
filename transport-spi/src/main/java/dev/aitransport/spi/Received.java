package dev.aitransport.spi;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.WireNames;

/**
 * A payload as a decoder's hooks see it.
 *
 * @param headers the codec headers
 * @param data the data; for a stream, empty until its end and then the whole text
 * @param messageId the codec message id: which message of the conversation this belongs to
 * @param scope the same for all payloads of one reply; a key for a {@link LifecycleTracker}
 * @param streamId the id that the stream was started with, or empty for a discrete payload
 */
public record Received(
    Headers headers, JsonNode data, String messageId, String scope, String streamId) {
  /** Returns the kind that the payload was created with, or the empty string. */
  public String kind() {
    return headers.getOrDefault(WireNames.KIND, "");
  }

  /** Returns the data if it is text, otherwise the empty string. */
  public String text() {
    return data.isTextual() ? data.textValue() : "";
  }
}
