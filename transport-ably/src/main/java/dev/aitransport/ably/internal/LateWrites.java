package dev.aitransport.ably.internal;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Notices a stream that was spoilt after its writer had finished. A change that was given up on may
 * still be applied: from an old socket, or from a REST request, which ably-java even resends to
 * fallback hosts. So each message with such a change is watched: once closed, what is delivered
 * must be what was last written.
 */
final class LateWrites {
  private static final int MAX_WATCHED = 32;
  private static final int MAX_REPAIRS = 8;

  private final Map<String, Watch> watches = new LinkedHashMap<>();

  /** Starts to watch the message of a change whose outcome is unknown. */
  void doubt(ChannelWrite write) {
    if (write.kind() != ChannelWrite.Kind.PUBLISH) {
      watches.putIfAbsent(write.serial(), new Watch());
    }
    if (watches.size() > MAX_WATCHED) {
      watches.remove(watches.keySet().iterator().next());
    }
  }

  void sending(ChannelWrite write) {
    Watch watch = watches.get(write.serial());
    if (watch != null) {
      OutgoingMessage change = write.messages().get(0);
      watch.written =
          after(watch.written, write.kind() == ChannelWrite.Kind.APPEND, change.data().asText());
      watch.extras = change.extras();
    }
  }

  /** Returns whether the message now needs a {@link #repair}. */
  boolean spoils(WireMessage delivery, @Nullable String ownClientId) {
    Watch watch = watches.get(delivery.serial());
    if (watch == null || delivery.version().serial().compareTo(watch.version) <= 0) {
      return false;
    }
    if (delivery.action() == WireMessage.Action.DELETE
        || !Objects.equals(delivery.version().clientId(), ownClientId)) {
      // Someone else's change, such as a moderator's, is meant to stand.
      watches.remove(delivery.serial());
      return false;
    }
    boolean closed = WireNames.isClosed(delivery.extras());
    watch.version = delivery.version().serial();
    watch.seen = after(watch.seen, delivery.action() == WireMessage.Action.APPEND, delivery.text());
    watch.closeSeen |= closed;
    return watch.closeSeen && !(closed && Objects.equals(watch.seen, watch.written));
  }

  /** Returns the write that puts a finished message right, or null if there is none to make. */
  @Nullable ChannelWrite repair(String serial) {
    Watch watch = watches.get(serial);
    if (watch == null
        || watch.written == null
        || !WireNames.isClosed(watch.extras)
        || watch.repairs++ >= MAX_REPAIRS) {
      return null;
    }
    OutgoingMessage whole =
        new OutgoingMessage(WireNames.OUTPUT, TextNode.valueOf(watch.written), watch.extras);
    return ChannelWrite.of(ChannelWrite.Kind.UPDATE, serial, List.of(whole));
  }

  /** A text is unknown, and null, until it has been given whole. */
  private static @Nullable String after(@Nullable String before, boolean append, String text) {
    if (!append) {
      return text;
    }
    return before == null ? null : before + text;
  }

  private static final class Watch {
    @Nullable String written;
    Extras extras = Extras.NONE;
    @Nullable String seen;
    String version = "";
    boolean closeSeen;
    int repairs;
  }
}
