package dev.aitransport.session.internal.tree;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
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

  private final Askers askers = new Askers();
  private final Map<String, LatestVersion> byEvent = new HashMap<>();
  private final Map<String, LatestVersion> refusalsByEvent = new HashMap<>();
  private final Map<String, LatestVersion> regeneratesById = new HashMap<>();
  private final NavigableSet<String> regenerateSerials = new TreeSet<>();
  private final NavigableMap<String, String> forgottenBySerial = new TreeMap<>();

  static boolean isRegenerate(LatestVersion message) {
    return WireNames.INPUT.equals(message.name())
        && message.header(WireNames.REGENERATES) != null
        && message.header(WireNames.RUN_ID) == null
        && message.header(WireNames.SUPERSEDES) == null
        && WireNames.USER.equals(message.header(WireNames.ROLE));
  }

  /** Takes an input or a refusal, and returns what takes it out again, whatever it is by then. */
  Runnable add(LatestVersion message) {
    if (!WireNames.INPUT.equals(message.name())) {
      return keepFirst(refusalsByEvent, message.header(WireNames.REFUSED_EVENT), message);
    }
    Runnable event = keepFirst(byEvent, message.header(WireNames.EVENT_ID), message);
    if (!isRegenerate(message)) {
      return event;
    }
    Runnable id = keepFirst(regeneratesById, message.header(WireNames.MESSAGE_ID), message);
    regenerateSerials.add(message.serial());
    return () -> {
      event.run();
      id.run();
      regenerateSerials.remove(message.serial());
    };
  }

  private static Runnable keepFirst(
      Map<String, LatestVersion> index, @Nullable String key, LatestVersion message) {
    if (key == null) {
      return () -> {};
    }
    index.merge(key, message, (a, b) -> a.serial().compareTo(b.serial()) <= 0 ? a : b);
    return () -> index.remove(key, message);
  }

  public Askers askers() {
    return askers;
  }

  void forgot(LatestVersion message) {
    askers.note(message);
    String eventId =
        WireNames.INPUT.equals(message.name()) ? message.header(WireNames.EVENT_ID) : null;
    if (eventId != null) {
      forgottenBySerial.put(message.serial(), eventId);
      if (forgottenBySerial.size() > MAX_FORGOTTEN) {
        forgottenBySerial.pollFirstEntry();
      }
    }
  }

  public @Nullable LatestVersion byEvent(String eventId) {
    return byEvent.get(eventId);
  }

  /** Returns whether this is among the latest inputs that went for lack of memory. */
  public boolean wasForgotten(String eventId) {
    return forgottenBySerial.containsValue(eventId);
  }

  /** Returns why an agent did not take an input, if one has said. */
  public @Nullable TransportException refusalOf(String eventId) {
    LatestVersion refusal = refusalsByEvent.get(eventId);
    return refusal == null ? null : NodeState.errorIn(refusal.extras().transport());
  }

  public @Nullable LatestVersion regenerate(String messageId) {
    return regeneratesById.get(messageId);
  }

  @Nullable String firstRegenerateAfter(String serial) {
    return regenerateSerials.higher(serial);
  }
}
