package dev.aitransport.session.simulation;

import static dev.aitransport.session.simulation.ChannelLog.header;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.simulation.ChannelLog.State;
import dev.aitransport.session.simulation.Tally.Event;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Holds that dead and stopped runs are ended, and that live and parked ones are left alone. */
public final class RunOracle {
  private static final long STOP_GRACE_MILLIS = 20_000;
  private static final long STALL_MILLIS = 300_000;

  private record Writer(Host host, CompletableFuture<?> done) {}

  private final Tally tally;
  private final Supplier<ChannelLog> channel;
  private final Map<String, Writer> writers = new HashMap<>();
  private final Map<String, List<Host>> everyWriter = new HashMap<>();
  private final List<String> endedByMistake = new ArrayList<>();

  public RunOracle(Tally tally, Supplier<ChannelLog> channel) {
    this.tally = tally;
    this.channel = channel;
  }

  public void watch(Host agent) {
    agent.onPublish(message -> published(agent, message));
  }

  public void writes(Host agent, String runId, CompletableFuture<?> done) {
    writers.put(runId, new Writer(agent, done));
    everyWriter.computeIfAbsent(runId, unused -> new ArrayList<>()).add(agent);
  }

  public boolean wasCutOff(String runId) {
    return everyWriter.get(runId).stream().anyMatch(Host::hasFaltered);
  }

  /** Returns whether a workflow engine would give this run to another worker. */
  public boolean isAbandoned(String runId) {
    Writer writer = writers.get(runId);
    return writer != null
        && (writer.done().isDone() || writer.host().isDead() || writer.host().isBehind());
  }

  private void published(Host agent, OutgoingMessage message) {
    Headers headers = message.extras().transport();
    String runId = headers.getOrDefault(WireNames.RUN_ID, "");
    Writer writer = writers.get(runId);
    if (!WireNames.RUN_END.equals(message.name()) || writer == null || writer.host() == agent) {
      return;
    }
    ChannelLog log = channel.get();
    // A writer whose run was adopted a moment ago may still end it as its own.
    if (log.state(runId) != State.ACTIVE || log.wasAdopted(runId)) {
      return;
    }
    // A run that is stopped as it resumes is ended by its writer before any responder is called.
    if (log.with(
            WireNames.RUN_RESUME, WireNames.INVOCATION_ID, headers.get(WireNames.INVOCATION_ID))
        .findAny()
        .isPresent()) {
      return;
    }
    if (headers.get(WireNames.STOPPED_AT) != null) {
      tally.count(Event.STOPPED_BY_ANOTHER_AGENT);
      boolean due =
          log.with(WireNames.RUN_SUSPEND, WireNames.RUN_ID, runId).findAny().isPresent()
              || log.named(WireNames.CANCEL)
                  .anyMatch(
                      stop -> agent.currentTimeMillis() - stop.timestamp() >= STOP_GRACE_MILLIS);
      if (!due && !isSilent(runId, log, agent.currentTimeMillis())) {
        List<Long> ages =
            log.named(WireNames.CANCEL)
                .map(stop -> agent.currentTimeMillis() - stop.timestamp())
                .toList();
        endedByMistake.add(runId + ", with Stops this many ms old: " + ages);
      }
    } else if (writer.host().hasFaltered() || writer.done().isDone()) {
      tally.count(Event.DEAD_RUNS_ENDED);
    } else {
      endedByMistake.add(runId);
    }
  }

  /** A Stop need not wait for an agent that has been given up already. */
  private static boolean isSilent(String runId, ChannelLog log, long now) {
    return log.messages().stream()
        .filter(message -> header(message, WireNames.RUN_ID).equals(runId))
        .filter(message -> "agent".equals(message.clientId()))
        .filter(message -> !header(message, WireNames.STATUS).equals(WireNames.CANCELLED))
        .allMatch(message -> now - message.timestamp() >= STALL_MILLIS);
  }

  /** For when every Stop has had its time, but the stall timeout may not have passed. */
  public void checkStops() {
    ChannelLog log = channel.get();
    for (String runId : log.runIds()) {
      log.stops(runId).findFirst().ifPresent(stop -> checkStopped(runId, stop, log));
    }
  }

  private void checkStopped(String runId, WireMessage stop, ChannelLog log) {
    State found = log.before(stop).state(runId);
    tally.add(Event.STOPPED_ACTIVE, found == State.ACTIVE ? 1 : 0);
    tally.add(Event.STOPPED_SUSPENDED, found == State.SUSPENDED ? 1 : 0);
    tally.add(Event.STOPPED_PARKED, found == State.PARKED ? 1 : 0);
    // A fork that has started stands in for the run that it copies.
    boolean copied = log.runIds().stream().anyMatch(id -> log.lineage(id).indexOf(runId) > 0);
    if (!copied || log.state(runId) != State.SUSPENDED) {
      assertThat(log.state(runId)).as("stopped run %s", runId).isEqualTo(State.ENDED);
    }
  }

  /** For when the stall timeout has passed. */
  public void checkSilence() {
    ChannelLog log = channel.get();
    assertThat(endedByMistake).as("live runs that another agent ended").isEmpty();
    for (String runId : log.runIds()) {
      assertThat(log.state(runId)).as("silent run %s", runId).isNotEqualTo(State.ACTIVE);
      tally.add(Event.PARKED_RUNS_LEFT_ALONE, log.state(runId) == State.PARKED ? 1 : 0);
      log.end(runId).ifPresent(end -> checkEnd(runId, end, log));
    }
  }

  private static void checkEnd(String runId, WireMessage end, ChannelLog log) {
    if (log.before(end).state(runId) == State.PARKED && !log.wasAdopted(runId)) {
      assertThat(header(end, WireNames.RUN_REASON))
          .as("parked run %s", runId)
          .isEqualTo(WireNames.CANCELLED);
    }
    // Writes that were on their way, or being retried, may still land.
    assertThat(log.with(WireNames.OUTPUT, WireNames.RUN_ID, runId))
        .as("what was written to run %s long after its end", runId)
        .noneMatch(output -> output.timestamp() > end.timestamp() + STOP_GRACE_MILLIS);
  }
}
