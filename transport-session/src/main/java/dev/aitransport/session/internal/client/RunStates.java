package dev.aitransport.session.internal.client;

import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.ChannelProbe;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.ConversationWatcher;
import dev.aitransport.session.internal.Listeners;
import dev.aitransport.session.internal.SilenceRules;
import dev.aitransport.session.internal.UnendedRuns;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Gives each run's status as a reader shows it, and tells listeners when it changes. A run whose
 * agent has died shows as failed before any agent has ended it; nothing in the tree changes for
 * that. The conversation's lock guards it.
 */
final class RunStates implements ConversationWatcher {
  private static final int MAX_QUEUED_EVENTS = 10_000;
  private static final long PROBE_INTERVAL_MILLIS = 30_000;
  private static final Set<String> LIFECYCLE =
      Set.of(WireNames.RUN_START, WireNames.RUN_SUSPEND, WireNames.RUN_RESUME, WireNames.RUN_END);

  private final Conversation<?, ?> conversation;
  private final UnendedRuns unended;
  private final Listeners<RunInfo> listeners;
  private final ChannelProbe probe;
  private Set<String> silent = Set.of();

  /** The {@link Scheduler#nanoTime} up to which this reader is known to have missed nothing. */
  private long currentAt;

  private long nextProbeMillis;

  RunStates(Conversation<?, ?> conversation, ChannelProbe probe) {
    this.probe = probe;
    this.currentAt = conversation.settings().scheduler().nanoTime();
    this.conversation = conversation;
    this.unended = new UnendedRuns(conversation, this::judgeAndTell);
    this.listeners = conversation.listeners(MAX_QUEUED_EVENTS);
  }

  Registration onRun(Consumer<RunInfo> listener) {
    return listeners.add(listener);
  }

  RunInfo info(Node<?, ?> run) {
    RunInfo info = run.info();
    return isSilent(run)
        ? new RunInfo(
            info.id(),
            RunStatus.ERROR,
            info.clientId(),
            info.lastActivity(),
            SilenceRules.agentStopped())
        : info;
  }

  RunStatus status(Node<?, ?> run) {
    return isSilent(run) ? RunStatus.ERROR : run.facts().status();
  }

  /** Returns whether nothing more is expected of a run. */
  boolean isOver(Node<?, ?> run) {
    if (run.facts().status() != RunStatus.SUSPENDED) {
      return status(run).isEnded();
    }
    NodeLinks<?, ?> place = conversation.tree().layout().placeOf(run);
    return place != null && place.isSuperseded();
  }

  private boolean isSilent(Node<?, ?> run) {
    return silent.contains(run.key()) && run.facts().status() == RunStatus.ACTIVE;
  }

  @Override
  public void delivered(Node<?, ?> run, WireMessage delivery, boolean live) {
    unended.delivered(run, delivery, live);
    if (!live) {
      return;
    }
    if (silent.contains(run.key())) {
      judge();
    }
    if (!listeners.isEmpty()
        && delivery.name() != null
        && LIFECYCLE.contains(delivery.name())
        && delivery.extras().transport().get(WireNames.REFUSED_EVENT) == null) {
      listeners.emit(info(run));
    }
  }

  @Override
  public void changed() {
    if (unended.haveChanged()) {
      judge();
    }
  }

  @Override
  public void stopped(TransportException cause) {
    unended.wakeAt(SilenceRules.NEVER);
  }

  private void judgeAndTell() {
    if (judge()) {
      conversation.changed();
    }
  }

  /** Returns whether a run has fallen silent, or has come back to life. */
  private boolean judge() {
    long now = conversation.clock().nowMillis();
    long sinceCurrent = (conversation.settings().scheduler().nanoTime() - currentAt) / 1_000_000;
    long next = SilenceRules.NEVER;
    Set<String> before = silent;
    List<Node<?, ?>> turned = new ArrayList<>();
    silent = new HashSet<>();
    for (Node<?, ?> run : unended.list()) {
      long deadline = SilenceRules.deadline(run, conversation.settings());
      if (deadline <= now - sinceCurrent || (deadline <= now && before.contains(run.key()))) {
        silent.add(run.key());
      } else {
        next = Math.min(next, deadline <= now ? confirmSilence(now) : deadline);
      }
      if (before.contains(run.key()) != silent.contains(run.key())
          && run.facts().status() == RunStatus.ACTIVE) {
        turned.add(run);
      }
    }
    unended.wakeAt(next);
    turned.forEach(run -> listeners.emit(info(run)));
    return !turned.isEmpty();
  }

  /**
   * It may be this reader that was paused or cut off, and a failure cannot be taken back from a
   * {@code Send}. Returns when to try again.
   */
  private long confirmSilence(long now) {
    if (now >= nextProbeMillis) {
      nextProbeMillis = now + PROBE_INTERVAL_MILLIS;
      Scheduler scheduler = conversation.settings().scheduler();
      Futures.done()
          .thenComposeAsync(unused -> probe.catchUp(), scheduler)
          .exceptionally(RunStates::cannotProbe)
          .thenAccept(
              current -> {
                if (current) {
                  synchronized (conversation) {
                    currentAt = scheduler.nanoTime();
                    nextProbeMillis = 0;
                    judgeAndTell();
                  }
                }
              });
    }
    return nextProbeMillis;
  }

  /** A reader that may not publish has only its own clock to go by. */
  private static boolean cannotProbe(Throwable thrown) {
    return !(Failures.unwrap(thrown) instanceof TransportException outage && outage.isRetryable());
  }
}
