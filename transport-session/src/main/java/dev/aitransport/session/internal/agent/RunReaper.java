package dev.aitransport.session.internal.agent;

import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.ChannelProbe;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.ConversationWatcher;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.SilenceRules;
import dev.aitransport.session.internal.UnendedRuns;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.session.internal.tree.WriterState;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Ends the runs that have no writer to do it: a stopped run that is suspended, parked or not
 * listening, and a run whose agent has died. The conversation's lock guards it.
 */
final class RunReaper<P, M> implements ConversationWatcher {
  private static final Duration RETRY = Duration.ofSeconds(5);
  private static final Duration RETRY_AFTER_REFUSAL = Duration.ofHours(1);
  private static final Duration LONGEST_DELAY_OF_A_TURN = Duration.ofSeconds(5);
  private static final int MAX_AT_ONCE = 8;

  /** When a run is to be ended, by the channel's clock, and for which cancel if for any. */
  private record Due(long at, StopRequests.@Nullable Request stop) {
    static final Due NEVER = new Due(SilenceRules.NEVER, null);
  }

  private final Conversation<P, M> conversation;
  private final SessionSettings settings;
  private final StopRequests stops;
  private final ChannelProbe probe;
  private final SessionHold hold;
  private final UnendedRuns unended;
  private final List<String> ownRuns = new ArrayList<>();
  private final Map<String, CompletableFuture<Optional<RunInfo>>> endings = new HashMap<>();
  private final Map<String, Long> retryAt = new HashMap<>();
  private final Set<String> retried = new HashSet<>();
  private long judgedRevision = -1;

  RunReaper(
      Conversation<P, M> conversation, StopRequests stops, ChannelProbe probe, SessionHold hold) {
    this.conversation = conversation;
    this.settings = conversation.settings();
    this.stops = stops;
    this.probe = probe;
    this.hold = hold;
    this.unended = new UnendedRuns(conversation, this::sweep);
  }

  /** Leaves a run alone, as one of this session's, until the future completes. */
  void spare(String runId, CompletableFuture<?> until) {
    synchronized (conversation) {
      ownRuns.add(runId);
    }
    until.whenComplete(
        (value, thrown) -> {
          synchronized (conversation) {
            ownRuns.remove(runId);
            sweep();
          }
        });
  }

  @Override
  public void delivered(Node<?, ?> run, WireMessage delivery, boolean live) {
    unended.delivered(run, delivery, live);
  }

  @Override
  public void changed() {
    if (unended.haveChanged() || judgedRevision != stops.revision()) {
      sweep();
    }
  }

  @Override
  public void stopped(TransportException cause) {
    unended.wakeAt(SilenceRules.NEVER);
  }

  /** Ends what is due, and completes when that is done, so that the next prompt reflects it. */
  CompletableFuture<Void> sweepNow() {
    CompletableFuture<Void> all;
    synchronized (conversation) {
      sweep();
      all = CompletableFuture.allOf(endings.values().toArray(CompletableFuture<?>[]::new));
    }
    return Futures.within(all, LONGEST_DELAY_OF_A_TURN, settings.scheduler(), Conversation::closed)
        .exceptionally(loggedAlready -> null);
  }

  private void sweep() {
    if (conversation.history().hasOlder() || conversation.stopCause() != null) {
      return;
    }
    judgedRevision = stops.revision();
    long now = conversation.clock().nowMillis();
    retryAt.values().removeIf(at -> at <= now);
    long next = SilenceRules.NEVER;
    for (Node<?, ?> run : unended.list()) {
      String runId = run.key();
      long at =
          endings.containsKey(runId)
              ? SilenceRules.NEVER
              : Math.max(dueOf(runId).at(), retryAt.getOrDefault(runId, 0L));
      if (at > now) {
        next = Math.min(next, at);
      } else if (endings.size() < MAX_AT_ONCE) {
        begin(runId, run.facts().status() == RunStatus.ACTIVE, () -> dueOf(runId));
      }
    }
    unended.wakeAt(next);
  }

  private Due dueOf(String runId) {
    Node<P, M> run = conversation.tree().run(runId);
    if (run == null || ownRuns.contains(runId) || !run.facts().isStarted()) {
      return Due.NEVER;
    }
    WriterState writer = run.facts().writer();
    if (run.facts().status() != RunStatus.ACTIVE) {
      StopRequests.Request stop = rulingOn(run).allowed();
      return stop == null ? Due.NEVER : new Due(0, stop);
    }
    // Another kind of agent gives no signs of life, so its silence proves nothing.
    long dead =
        writer.heartbeatMillis() > 0 || run.isVerified()
            ? SilenceRules.deadline(run, settings)
            : SilenceRules.NEVER;
    StopRequests.Request stop = rulingOn(run).allowed();
    return stop == null
        ? new Due(dead, null)
        : new Due(
            Math.min(
                dead,
                Math.max(stop.millis, writer.sinceMillis()) + SilenceRules.STOP_GRACE.toMillis()),
            stop);
  }

  private StopRequests.Ruling rulingOn(Node<P, M> run) {
    RunStatus status = run.facts().status();
    boolean stoppable =
        status == RunStatus.ACTIVE
            ? settings.endDeadRuns()
            : status == RunStatus.SUSPENDED && !settings.keepSuspendedRuns();
    // A session without a rule, such as an operator's, cannot say what the agent's would allow.
    boolean mayRule = settings.onCancel() != null || !run.facts().writer().hasCancelRule();
    if (!stoppable || !mayRule || stops.isEmpty()) {
      return StopRequests.Ruling.NONE;
    }
    NodeLinks<P, M> place = conversation.tree().layout().placeOf(run);
    return place == null || (status == RunStatus.SUSPENDED && place.hasStartedCopy())
        ? StopRequests.Ruling.NONE
        : stops.rulingOn(StopTarget.of(conversation.tree(), place));
  }

  /** Gives the run that a cancel names, once that cancel has been carried out or refused. */
  CompletableFuture<RunInfo> awaitOutcomeOf(StopRequests.Request stop) {
    String runId = String.valueOf(stop.runId());
    return conversation.await(
        () -> {
          Node<P, M> run = conversation.tree().run(runId);
          if (run == null) {
            throw new TransportException(
                TransportException.NOT_FOUND, "The run to stop is not on the channel");
          }
          boolean open =
              endings.containsKey(runId) || rulingOn(run).pending() || dueOf(runId).stop() != null;
          return open ? null : run.info();
        },
        SilenceRules.STOP_GRACE.plus(settings.encoder().writeTimeout()),
        () -> new TransportException(TransportException.TIMEOUT, "The run could not be stopped"));
  }

  /** Ends the active runs of other writers that have been silent this long, parked or not. */
  CompletableFuture<List<RunInfo>> endSilentFor(Duration silence) {
    List<CompletableFuture<Optional<RunInfo>>> stale = new ArrayList<>();
    synchronized (conversation) {
      for (Node<P, M> run : conversation.tree().layout().runs()) {
        Supplier<Due> due = () -> staleAfter(run, silence);
        if (due.get().at() <= conversation.clock().nowMillis()) {
          CompletableFuture<Optional<RunInfo>> begun = endings.get(run.key());
          stale.add(begun != null ? begun : begin(run.key(), true, due));
        }
      }
    }
    return CompletableFuture.allOf(stale.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> stale.stream().flatMap(ending -> ending.join().stream()).toList());
  }

  private Due staleAfter(Node<P, M> run, Duration silence) {
    boolean open =
        run.facts().status() == RunStatus.ACTIVE
            && run.isVerified()
            && !ownRuns.contains(run.key());
    return open ? new Due(run.lastActivity() + SilenceRules.millis(silence), null) : Due.NEVER;
  }

  private CompletableFuture<Optional<RunInfo>> begin(
      String runId, boolean mayBeAlive, Supplier<Due> due) {
    CompletableFuture<Optional<RunInfo>> ended = new CompletableFuture<>();
    endings.put(runId, ended);
    Futures.done()
        .thenComposeAsync(
            unused ->
                hold.during(
                    () ->
                        (mayBeAlive ? catchUp() : Futures.done())
                            .thenCompose(up -> end(runId, due))),
            settings.scheduler())
        .whenComplete(
            (info, thrown) -> {
              finish(runId, thrown);
              Futures.settle(ended, info, thrown);
            });
    return ended;
  }

  /** What looks like silence may be this agent's own lost connection, or its clock. */
  private CompletableFuture<Void> catchUp() {
    return probe
        .catchUp()
        .thenAccept(
            echoed -> {
              if (!echoed) {
                throw new TransportException(
                    TransportException.TIMEOUT,
                    "The agent did not receive its own message; check its connection to Ably");
              }
            });
  }

  private CompletableFuture<Optional<RunInfo>> end(String runId, Supplier<Due> due) {
    UnendedRunRemains remains;
    StopRequests.Request stop;
    String id;
    synchronized (conversation) {
      Due now = due.get();
      Node<P, M> run = conversation.tree().run(runId);
      if (run == null || now.at() > conversation.clock().nowMillis()) {
        return CompletableFuture.completedFuture(Optional.empty());
      }
      stop = now.stop();
      remains = UnendedRunRemains.of(conversation.tree(), run, UUID.randomUUID().toString());
      // Rivals share the id, so that one end is kept. Anyone can spend it, so a retry has its own.
      id =
          retried.contains(runId)
              ? UUID.randomUUID().toString()
              : DerivedIds.of(conversation, "end", runId + " " + run.facts().writer().since());
    }
    RunStatus status = stop == null ? RunStatus.ERROR : RunStatus.CANCELLED;
    OutgoingMessage end =
        stop == null
            ? remains.headers().end(status, SilenceRules.agentStopped())
            : remains.headers().endForCancel(stop.serial);
    return remains
        .closeWith(conversation, status, end, id)
        .thenCompose(
            serial -> {
              RunInfo info = requireEnded(runId);
              if (stop == null) {
                conversation
                    .callbacks()
                    .warn("Run " + runId + " was ended for its agent", SilenceRules.agentStopped());
              }
              return RunSaver.saveOrLog(conversation, runId).thenApply(saved -> Optional.of(info));
            });
  }

  private RunInfo requireEnded(String runId) {
    synchronized (conversation) {
      Node<P, M> run = conversation.tree().run(runId);
      if (run == null || !run.facts().status().isEnded()) {
        throw new TransportException(
            TransportException.LIFECYCLE_FAILED, "The channel did not keep the run's end");
      }
      return run.info();
    }
  }

  private void finish(String runId, @Nullable Throwable thrown) {
    TransportException failure =
        thrown == null ? null : Failures.of(thrown, TransportException.INTERNAL, "Ending a run");
    synchronized (conversation) {
      endings.remove(runId);
      if (failure == null) {
        retried.remove(runId);
      } else {
        boolean hopeless = failure.statusCode() / 100 == 4 && !failure.isRetryable();
        retried.add(runId);
        retryAt.put(
            runId,
            conversation.clock().nowMillis() + (hopeless ? RETRY_AFTER_REFUSAL : RETRY).toMillis());
      }
      sweep();
      conversation.changed();
    }
    if (failure != null && failure.code() != TransportException.CLOSED) {
      conversation.callbacks().warn("Run " + runId + " could not be ended", failure);
    }
  }
}
