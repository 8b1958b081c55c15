package dev.aitransport.session.internal;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** When the silence of a run means that its agent has died. Readers and agents share the rule. */
public final class SilenceRules {
  public static final long NEVER = Long.MAX_VALUE;

  /** A writer is given up when it has missed this many signs of life. */
  public static final int MISSED_HEARTBEATS = 3;

  /** How long a run's own agent has to honour a Stop before another carries it out. */
  public static final Duration STOP_GRACE = Duration.ofSeconds(20);

  private static final Duration SLOWEST_HEARTBEAT = Duration.ofSeconds(75);

  private SilenceRules() {}

  /** Returns the longest that this process leaves a run of its own without a write. */
  public static Duration heartbeat(SessionSettings settings) {
    Duration quarter = settings.stallTimeout().dividedBy(MISSED_HEARTBEATS + 1);
    return Duration.ofMillis(Math.max(1, Math.min(millis(quarter), SLOWEST_HEARTBEAT.toMillis())));
  }

  /** Returns when, by the channel's clock, a run is dead if nothing more is written to it. */
  public static long deadline(Node<?, ?> run, SessionSettings settings) {
    NodeState facts = run.facts();
    if (!settings.endDeadRuns()
        || facts.status() != RunStatus.ACTIVE
        || facts.writer().isParked()) {
      return NEVER;
    }
    long lastActivity = run.lastActivity();
    return lastActivity <= 0 ? NEVER : lastActivity + allowedMillis(run, settings);
  }

  /** Its writer may have a longer stall timeout than this process has. */
  public static long allowedMillis(Node<?, ?> run, SessionSettings settings) {
    return Math.max(
        millis(settings.stallTimeout()),
        MISSED_HEARTBEATS * run.facts().writer().heartbeatMillis());
  }

  public static TransportException agentStopped() {
    return new TransportException(
        TransportException.REPLY_FAILED,
        "The agent stopped before it finished this reply; try again");
  }

  /** Leaves room to add a time, however long the duration is. */
  public static long millis(Duration duration) {
    return Math.min(TimeUnit.MILLISECONDS.convert(duration), Long.MAX_VALUE / 2);
  }
}
