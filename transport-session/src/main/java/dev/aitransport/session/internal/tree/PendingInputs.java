package dev.aitransport.session.internal.tree;

import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.LatestVersion;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives inputs that are not yet published serials that sort after every real one. */
final class PendingInputs {
  private static final String PREFIX = "\uFFFFpending-";

  /** Sorts after every serial, real or pending. */
  static final String AFTER_ALL = PREFIX + "z";

  private final Map<String, Deque<String>> serialsByEvent = new HashMap<>();
  private long count;

  static boolean isPending(LatestVersion message) {
    return isPending(message.serial());
  }

  static boolean isPending(String serial) {
    return serial.startsWith(PREFIX);
  }

  LatestVersion add(String eventId, OutgoingMessage outgoing, @Nullable String clientId) {
    String serial = PREFIX + String.format(Locale.ROOT, "%019d", count++);
    serialsByEvent.computeIfAbsent(eventId, unused -> new ArrayDeque<>()).add(serial);
    return new LatestVersion(
        new WireMessage(
            WireMessage.Action.CREATE,
            serial,
            new WireMessage.Version(serial, 0, null),
            0,
            clientId,
            outgoing.name(),
            outgoing.data(),
            outgoing.extras()));
  }

  /** Returns the serial of the event's next message, which is then no longer pending. */
  @Nullable String removeNext(@Nullable String eventId) {
    Deque<String> serials = serialsByEvent.get(eventId);
    if (serials == null) {
      return null;
    }
    if (serials.size() == 1) {
      serialsByEvent.remove(eventId);
    }
    return serials.removeFirst();
  }
}
