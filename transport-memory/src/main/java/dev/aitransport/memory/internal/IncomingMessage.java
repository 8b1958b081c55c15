package dev.aitransport.memory.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.internal.Utf8;
import org.jspecify.annotations.Nullable;

/** A message or change as it reaches the store, which keeps its encoding without reading it. */
public record IncomingMessage(OutgoingMessage message, @Nullable String encoding) {
  /** Treats the data as sending it would: it is copied, and half a surrogate pair is lost. */
  public static IncomingMessage of(OutgoingMessage message) {
    JsonNode data = message.data();
    JsonNode sent =
        data.isTextual() ? TextNode.valueOf(Utf8.wellFormed(data.textValue())) : data.deepCopy();
    return new IncomingMessage(
        new OutgoingMessage(
            message.id(),
            message.name(),
            sent.isNull() ? MissingNode.getInstance() : sent,
            message.extras()),
        null);
  }
}
