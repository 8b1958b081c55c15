package dev.aitransport.session.internal.agent;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.AgentSession;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Responder;
import dev.aitransport.session.Run;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.internal.ChannelProbe;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.HookGuard;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.tree.Trust;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.FailureLog;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.Require;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Keeps one channel's open runs, and sees that none outlives the session. */
public final class DefaultAgentSession<O, P, M> implements AgentSession<O, M> {
  private static final int CLOSE_WAIT_SECONDS = 10;

  private final Conversation<P, M> conversation;
  private final Codec<?, O, P, M> codec;
  private final SessionSettings settings;
  private final InvocationHandler<O, P, M> invocations;
  private final RunAdopter<P, M> adopter;
  private final RunReaper<P, M> reaper;
  private final CancelRouter cancels;
  private final ChannelProbe probe;
  private final OrderedStarts starts;
  private final SessionHold hold = new SessionHold(this::release);
  private final CompletableFuture<Void> released = new CompletableFuture<>();
  // This object's lock guards it.
  private final Set<DefaultRun<O, P, M>> runs = new LinkedHashSet<>();

  DefaultAgentSession(Channel channel, Codec<?, O, P, M> codec, SessionOptions options) {
    this.codec = codec;
    this.settings = SessionSettings.of(options);
    this.conversation =
        new Conversation<>(channel, codec, settings, Trust.ofAgent(settings, channel));
    StopRequests stops = new StopRequests(conversation);
    this.probe = new ChannelProbe(conversation);
    this.starts = new OrderedStarts(settings);
    this.reaper = new RunReaper<>(conversation, stops, probe, hold);
    this.invocations =
        new InvocationHandler<>(conversation, stops, reaper, probe, hold, this::register);
    this.adopter = new RunAdopter<>(conversation);
    this.cancels = new CancelRouter(conversation, stops);
    List.of(stops, probe, cancels, reaper).forEach(conversation::watch);
    conversation.connect(
        () ->
            settings.scheduler().execute(() -> shutdown(requireNonNull(conversation.stopCause()))));
  }

  /** Opens a session that reads history at once, since it may find runs to end there. */
  public static <O, P, M> AgentSession<O, M> open(
      Channel channel, Codec<?, O, P, M> codec, SessionOptions options) {
    DefaultAgentSession<O, P, M> session = new DefaultAgentSession<>(channel, codec, options);
    // The first call loads it again if need be, and reports the failure.
    session.conversation.history().loadAll();
    return session;
  }

  @Override
  public CompletableFuture<RunInfo> handle(Invocation invocation, Responder<O, M> responder) {
    return settings.handOver(answer(invocation, responder, UnaryOperator.identity()));
  }

  /** As {@link #handle}, for callers that do not block. */
  CompletableFuture<RunInfo> answer(
      Invocation invocation, Responder<O, M> responder, UnaryOperator<Runnable> context) {
    return whileOpen(() -> invocations.open(invocation, true))
        .thenCompose(
            outcome ->
                outcome.opened() == null
                    ? CompletableFuture.completedFuture(requireNonNull(outcome.existing()))
                    : outcome.opened().respond(responder, context));
  }

  @Override
  public CompletableFuture<Optional<Run<O, M>>> start(Invocation invocation) {
    return settings.handOver(
        whileOpen(() -> invocations.open(invocation, false))
            .thenApply(outcome -> Optional.ofNullable(outcome.opened())));
  }

  @Override
  public CompletableFuture<Run<O, M>> startAfter(String messageId) {
    return settings.handOver(openRun(() -> adopter.startAfter(messageId)));
  }

  @Override
  public CompletableFuture<Run<O, M>> adopt(String runId) {
    CompletableFuture<Run<O, M>> adopted = new CompletableFuture<>();
    reaper.spare(runId, adopted);
    openRun(
            () -> {
              Require.that(
                  !isWriting(runId), "Run " + runId + " is open in this session; detach it first");
              return adopter.adopt(runId);
            })
        .whenComplete((run, thrown) -> Futures.settle(adopted, run, thrown));
    return settings.handOver(adopted);
  }

  /** A run whose start is on its way must still be ended, so the channel stays until then. */
  private CompletableFuture<Run<O, M>> openRun(Supplier<CompletableFuture<OpenedRun>> opening) {
    return whileOpen(() -> hold.during(() -> opening.get().thenCompose(this::register)))
        .thenApply(run -> run);
  }

  @Override
  public CompletableFuture<List<RunInfo>> endStaleRuns(Duration silentFor) {
    return settings.handOver(
        whileOpen(
            () ->
                conversation
                    .history()
                    .loadAll()
                    .thenCompose(unused -> reaper.endSilentFor(silentFor))));
  }

  private <T> CompletableFuture<T> whileOpen(Supplier<CompletableFuture<T>> work) {
    return hold.closing() != null
        ? CompletableFuture.failedFuture(
            Objects.requireNonNullElseGet(conversation.stopCause(), Conversation::closed))
        : Futures.attempt(work);
  }

  private CompletableFuture<DefaultRun<O, P, M>> register(OpenedRun opened) {
    DefaultRun<O, P, M> run = new DefaultRun<>(conversation, codec, opened, probe, starts);
    synchronized (this) {
      runs.add(run);
    }
    CompletableFuture<?> forgotten = run.left().whenComplete((info, thrown) -> forget(run));
    hold.until(forgotten);
    reaper.spare(run.runId(), run.left());
    TransportException tooLate = hold.closing();
    if (tooLate != null) {
      run.fail(tooLate);
    }
    return cancels.register(run).thenApply(unused -> run);
  }

  private synchronized void forget(DefaultRun<O, P, M> run) {
    runs.remove(run);
  }

  private synchronized boolean isWriting(String runId) {
    return runs.stream().anyMatch(run -> run.runId().equals(runId) && !run.left().isDone());
  }

  /** Returns whether the session can take more work. */
  boolean isUsable() {
    return hold.closing() == null && conversation.stopCause() == null;
  }

  Conversation<P, M> conversation() {
    return conversation;
  }

  @Override
  public CompletableFuture<Void> shutdown() {
    return settings.handOverUnlessDone(beginShutdown());
  }

  /** As {@link #shutdown}, for callers that do not block. */
  CompletableFuture<Void> beginShutdown() {
    shutdown(
        new TransportException(
            TransportException.CLOSED,
            "The agent shut down before it finished this reply; try again"));
    return settings
        .bounded(released.copy(), TransportException.TIMEOUT, "Ending the session's runs")
        .exceptionally(
            tooSlow -> {
              conversation
                  .callbacks()
                  .warn("Shut down with runs still open, for another agent to end", tooSlow);
              release();
              return null;
            });
  }

  private void shutdown(TransportException cause) {
    hold.close(cause);
    List<DefaultRun<O, P, M>> open;
    synchronized (this) {
      open = List.copyOf(runs);
    }
    open.forEach(run -> run.fail(cause));
  }

  private void release() {
    conversation.close();
    released.complete(null);
  }

  @Override
  public void close() {
    awaitBriefly(beginShutdown());
  }

  static void awaitBriefly(CompletableFuture<Void> shutdown) {
    try {
      shutdown.get(CLOSE_WAIT_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException unfinished) {
      FailureLog.warn(
          HookGuard.LOG, "Some runs were still ending when the agent was closed", unfinished);
    }
  }
}
