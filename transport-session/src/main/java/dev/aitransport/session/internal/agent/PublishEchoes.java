package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Pairs the serials that a run's publishes were given with what the channel delivers. */
final class PublishEchoes {
  private static final int MAX_UNCLAIMED = 1024;

  private record Label(@Nullable String name, @Nullable String runId) {
    Label(@Nullable String name, Extras extras) {
      this(name, extras.transport().get(WireNames.RUN_ID));
    }
  }

  /** The serial of the last message that was published before the run could write. */
  private final String openedAt;

  // By serial. An echo can come before or after its acknowledgement.
  private final Map<String, Label> unclaimed = new LinkedHashMap<>();
  private final Map<String, Label> awaited = new HashMap<>();

  /** By serial, the id of the message that was given it. */
  private final Map<String, String> claimed = new HashMap<>();

  /** How many messages were acknowledged without a serial, and so can only be counted. */
  private final Map<Label, Integer> unnumbered = new HashMap<>(0);

  PublishEchoes(OpenedRun run) {
    NodeState.Attempt step = run.step();
    this.openedAt = step == null ? run.ownedSince() : step.startSerial();
  }

  /** Takes the answer to a publish, unless it is known to name other messages. */
  boolean expect(List<OutgoingMessage> batch, List<String> serials) {
    if (serials.size() != batch.size()
        || IntStream.range(0, batch.size())
            .anyMatch(i -> isAnothers(serials.get(i), batch.get(i)))) {
      return false;
    }
    for (int i = 0; i < batch.size(); i++) {
      String serial = serials.get(i);
      OutgoingMessage message = batch.get(i);
      Label label = new Label(message.name(), message.extras());
      if (serial.isEmpty()) {
        unnumbered.merge(label, 1, Integer::sum);
      } else if (claimed.put(serial, String.valueOf(message.id())) == null
          && unclaimed.remove(serial) == null) {
        awaited.put(serial, label);
      }
    }
    return true;
  }

  /** A try that was given up on can still be answered, with the same serials as its retry. */
  private boolean isAnothers(String serial, OutgoingMessage message) {
    String id = String.valueOf(message.id());
    Label label = new Label(message.name(), message.extras());
    return !serial.isEmpty()
        && (serial.compareTo(openedAt) <= 0
            || !claimed.getOrDefault(serial, id).equals(id)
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
    } else if (!awaited.remove(serial, label) && !claimed.containsKey(serial)) {
      unclaimed.putIfAbsent(serial, label);
      if (unclaimed.size() > MAX_UNCLAIMED) {
        unclaimed.remove(unclaimed.keySet().iterator().next());
      }
    }
  }

  boolean allSeen() {
    return awaited.isEmpty()
        && unnumbered.entrySet().stream()
            .allMatch(
                kind ->
                    Collections.frequency(unclaimed.values(), kind.getKey()) >= kind.getValue());
  }

  void stopWaiting() {
    awaited.clear();
    unnumbered.clear();
    unclaimed.clear();
  }
}
