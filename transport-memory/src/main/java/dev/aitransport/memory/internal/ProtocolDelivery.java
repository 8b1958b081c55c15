package dev.aitransport.memory.internal;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.WireMessage;
import org.jspecify.annotations.Nullable;

/**
 * A delivery, with what Ably's protocol carries beyond a {@link WireMessage}.
 *
 * @param name the message's name, which an append's wire message leaves out
 * @param connectionId the connection that made this version
 */
public record ProtocolDelivery(
    WireMessage message,
    @Nullable String name,
    @Nullable String id,
    @Nullable String encoding,
    @Nullable String connectionId) {

  /** Returns this version in another form: joined with earlier appends, or whole. */
  ProtocolDelivery as(WireMessage.Action action, String text) {
    WireMessage changed =
        new WireMessage(
            action,
            message.serial(),
            message.version(),
            message.timestamp(),
            message.clientId(),
            action == WireMessage.Action.APPEND ? null : name,
            TextNode.valueOf(text),
            message.extras());
    return new ProtocolDelivery(changed, name, id, encoding, connectionId);
  }
}
