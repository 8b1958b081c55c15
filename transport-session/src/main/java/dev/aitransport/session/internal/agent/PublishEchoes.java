package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.tree.Facts;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Wire;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Pairs the serials that a run's publishes were given with what the channel delivers. */
final class PublishEchoes {
  private static final int MAX_UNCLAIMED = 1024;

  private record Label(@Nullable String name, @Nullable String runId) {
    Label(@Nullable String name, Extras extras) {
      this(name, extras.transport().get(Wire.RUN_ID));
    }
  }

  /** The serial of the last message that was published before the run could write. */
  private final String openedAt;

  // By serial. An echo can come before or after its acknowledgement.
  private final Map<String, Label> unclaimed = new LinkedHashMap<>();
  private final Map<String, Label> awaited = new HashMap<>();
  private final Set<String> claimed = new HashSet<>();

  PublishEchoes(OpenedRun run) {
    Facts.Attempt step = run.step();
    this.openedAt = step == null ? run.ownedSince() : step.startSerial();
  }

  /** Takes the answer to a publish, unless it is known to name other messages. */
  boolean expect(List<OutgoingMessage> batch, List<String> serials) {
    List<Label> labels = batch.stream().map(one -> new Label(one.name(), one.extras())).toList();
    if (serials.size() != labels.size()
        || IntStream.range(0, labels.size())
            .anyMatch(i -> isAnothers(serials.get(i), labels.get(i)))) {
      return false;
    }
    for (int i = 0; i < labels.size(); i++) {
      claimed.add(serials.get(i));
      if (unclaimed.remove(serials.get(i)) == null) {
        awaited.put(serials.get(i), labels.get(i));
      }
    }
    return true;
  }

  private boolean isAnothers(String serial, Label label) {
    return !serial.isEmpty()
        && (serial.compareTo(openedAt) <= 0
            || claimed.contains(serial)
            || !unclaimed.getOrDefault(serial, label).equals(label));
  }

  void delivered(WireMessage message) {
    String serial = message.serial();
    if (message.action() == WireMessage.Action.APPEND || serial.compareTo(openedAt) <= 0) {
      return;
    }
    Label label = new Label(message.name(), message.extras());
    if (message.action() == WireMessage.Action.DELETE) {
      awaited.remove(serial);
    } else if (!awaited.remove(serial, label) && !claimed.contains(serial)) {
      unclaimed.putIfAbsent(serial, label);
      if (unclaimed.size() > MAX_UNCLAIMED) {
        unclaimed.remove(unclaimed.keySet().iterator().next());
      }
    }
  }

  boolean allSeen() {
    return awaited.isEmpty();
  }

  void stopWaiting() {
    awaited.clear();
  }
}
