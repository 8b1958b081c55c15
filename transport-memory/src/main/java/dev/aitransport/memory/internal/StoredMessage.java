package dev.aitransport.memory.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.internal.Json;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The latest version of one message. An append costs only the length of its own text. */
final class StoredMessage {
  private Revision latest;
  private @Nullable StringBuilder text;
  private int dataSize;
  private String lastAppend = "";

  StoredMessage(ProtocolDelivery created) {
    latest = Revision.of(created);
    dataSize = Json.size(created.message().data());
  }

  boolean matches(Predicate<WireMessage> filter) {
    return filter.test(latest.entry().message());
  }

  ProtocolDelivery whole() {
    return latest.whole();
  }

  /** Applies a change, or throws and leaves the message as it was. */
  Revision change(WriteRequest.Change change, WireMessage.Version version, int maxSize) {
    ProtocolDelivery before = latest.entry();
    WireMessage old = before.message();
    OutgoingMessage given = change.draft().message();
    Author author = change.author();
    if (!author.mayChangeAny() && !Objects.equals(author.clientId(), old.clientId())) {
      throw new TransportException(
          TransportException.NOT_PERMITTED,
          "Changing another client's message needs the message-update-any or message-delete-any capability");
    }
    boolean append = change.isAppend();
    if (append
        && !(isText(old.data())
            && isText(given.data())
            && before.encoding() == null
            && change.draft().encoding() == null)) {
      throw new TransportException(
          TransportException.BAD_REQUEST, "Only text can be appended, and only to a text message");
    }
    boolean keepsData = !append && given.data().isMissingNode();
    String name = given.name() == null ? before.name() : given.name();
    Extras extras = given.extras().isEmpty() ? old.extras() : given.extras();
    int newSize = Json.size(given.data()) + (append || keepsData ? dataSize : 0);
    WriteLimits.checkSize(
        (long) newSize + WriteLimits.size(name) + WriteLimits.size(old.clientId()) + extras.size(),
        maxSize);

    JsonNode data = keepsData ? whole().message().data() : given.data();
    WireMessage message =
        new WireMessage(
            change.action(),
            old.serial(),
            version,
            old.timestamp(),
            old.clientId(),
            append ? null : name,
            data,
            extras);
    String encoding = keepsData ? before.encoding() : change.draft().encoding();
    ProtocolDelivery entry =
        new ProtocolDelivery(message, name, before.id(), encoding, author.connectionId());
    dataSize = newSize;
    if (append) {
      text = (text == null ? new StringBuilder(old.text()) : text).append(message.text());
      latest = new Revision(entry, text, text.length(), lastAppend);
      lastAppend = version.serial();
    } else {
      text = null;
      latest = Revision.of(entry);
      // Readers discard a deleted message, so an append that revives it has to arrive whole.
      lastAppend = change.action() == Action.DELETE ? "" : lastAppend;
    }
    return latest;
  }

  private static boolean isText(JsonNode data) {
    return data.isTextual() || data.isMissingNode();
  }
}
