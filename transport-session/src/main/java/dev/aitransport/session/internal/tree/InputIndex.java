package dev.aitransport.session.internal.tree;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.StoredMessage;
import dev.aitransport.spi.internal.Wire;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finds inputs, and what agents said of those that they did not take. */
public final class InputIndex {
  private static final int MAX_FORGOTTEN = 100;

  private final Map<String, StoredMessage> byEvent = new HashMap<>();
  private final Map<String, StoredMessage> refusalsByEvent = new HashMap<>();
  private final Map<String, StoredMessage> regeneratesById = new HashMap<>();
  private final NavigableSet<String> regenerateSerials = new TreeSet<>();
  private final NavigableMap<String, String> forgottenBySerial = new TreeMap<>();

  static boolean isRegenerate(StoredMessage message) {
    return Wire.INPUT.equals(message.name())
        && message.header(Wire.REGENERATES) != null
        && message.header(Wire.RUN_ID) == null
        && message.header(Wire.SUPERSEDES) == null
        && Wire.USER.equals(message.header(Wire.ROLE));
  }

  /** Takes an input or a refusal, and returns what takes it out again, whatever it is by then. */
  Runnable add(StoredMessage message) {
    if (!Wire.INPUT.equals(message.name())) {
      return keepFirst(refusalsByEvent, message.header(Wire.REFUSED_EVENT), message);
    }
    Runnable event = keepFirst(byEvent, message.header(Wire.EVENT_ID), message);
    if (!isRegenerate(message)) {
      return event;
    }
    Runnable id = keepFirst(regeneratesById, message.header(Wire.MESSAGE_ID), message);
    regenerateSerials.add(message.serial());
    return () -> {
      event.run();
      id.run();
      regenerateSerials.remove(message.serial());
    };
  }

  private static Runnable keepFirst(
      Map<String, StoredMessage> index, @Nullable String key, StoredMessage message) {
    if (key == null) {
      return () -> {};
    }
    index.merge(key, message, (a, b) -> a.serial().compareTo(b.serial()) <= 0 ? a : b);
    return () -> index.remove(key, message);
  }

  void forgot(StoredMessage message) {
    String eventId = Wire.INPUT.equals(message.name()) ? message.header(Wire.EVENT_ID) : null;
    if (eventId != null) {
      forgottenBySerial.put(message.serial(), eventId);
      if (forgottenBySerial.size() > MAX_FORGOTTEN) {
        forgottenBySerial.pollFirstEntry();
      }
    }
  }

  public @Nullable StoredMessage byEvent(String eventId) {
    return byEvent.get(eventId);
  }

  /** Returns whether this is among the latest inputs that went for lack of memory. */
  public boolean wasForgotten(String eventId) {
    return forgottenBySerial.containsValue(eventId);
  }

  /** Returns why an agent did not take an input, if one has said. */
  public @Nullable TransportException refusalOf(String eventId) {
    StoredMessage refusal = refusalsByEvent.get(eventId);
    return refusal == null ? null : Facts.errorIn(refusal.extras().transport());
  }

  public @Nullable StoredMessage regenerate(String messageId) {
    return regeneratesById.get(messageId);
  }

  @Nullable String firstRegenerateAfter(String serial) {
    return regenerateSerials.higher(serial);
  }
}
