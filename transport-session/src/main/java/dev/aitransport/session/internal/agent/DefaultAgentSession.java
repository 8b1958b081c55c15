package dev.aitransport.session.internal.agent;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.AgentSession;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Responder;
import dev.aitransport.session.Run;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.internal.Callbacks;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.Settings;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.Trust;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.Require;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps one channel's open runs, and sees that none outlives the session. */
public final class DefaultAgentSession<O, P, M> implements AgentSession<O, M> {
  private static final int CLOSE_WAIT_SECONDS = 10;

  private final Conversation<P, M> conversation;
  private final Codec<?, O, P, M> codec;
  private final Settings settings;
  private final RunOpener<P, M> opener;
  private final RunAdopter<P, M> adopter;
  private final CancelRouter cancels;
  private final CompletableFuture<Void> released = new CompletableFuture<>();
  // This object's lock guards the rest.
  private final Set<DefaultRun<O, P, M>> runs = new LinkedHashSet<>();
  private @Nullable TransportException closing;
  private int claims;

  public DefaultAgentSession(Channel channel, Codec<?, O, P, M> codec, SessionOptions options) {
    this.codec = codec;
    this.settings = Settings.of(options);
    this.conversation =
        new Conversation<>(channel, codec, settings, new Trust(settings.agentClientIds(), channel));
    this.opener =
        new RunOpener<>(
            conversation, claim -> duringClaim(claim, outcome -> outcome.opened() != null));
    this.adopter = new RunAdopter<>(conversation);
    this.cancels = new CancelRouter(conversation);
    conversation.watch(cancels);
    conversation
        .errors()
        .add(
            error -> {
              if (conversation.stopCause() != null) {
                shutdown(error);
              }
            });
    conversation.connect();
  }

  @Override
  public CompletableFuture<RunInfo> handle(Invocation invocation, Responder<O, M> responder) {
    return whileOpen(
        () ->
            opener
                .open(invocation, true)
                .thenCompose(
                    outcome ->
                        outcome.opened() == null
                            ? CompletableFuture.completedFuture(requireNonNull(outcome.existing()))
                            : register(outcome.opened())
                                .thenCompose(run -> run.respond(responder))));
  }

  @Override
  public CompletableFuture<Optional<Run<O, M>>> start(Invocation invocation) {
    return whileOpen(
        () ->
            opener
                .open(invocation, false)
                .thenCompose(
                    outcome ->
                        outcome.opened() == null
                            ? CompletableFuture.completedFuture(Optional.<Run<O, M>>empty())
                            : register(outcome.opened()).thenApply(Optional::<Run<O, M>>of)));
  }

  @Override
  public CompletableFuture<Run<O, M>> startAfter(String messageId) {
    return whileOpen(
        () ->
            duringClaim(() -> adopter.startAfter(messageId), run -> true)
                .thenCompose(this::register)
                .thenApply(run -> run));
  }

  @Override
  public CompletableFuture<Run<O, M>> adopt(String runId) {
    return whileOpen(
        () -> {
          Require.that(
              !isWriting(runId), "Run " + runId + " is open in this session; detach it first");
          return duringClaim(() -> adopter.adopt(runId), run -> true)
              .thenCompose(this::register)
              .thenApply(run -> run);
        });
  }

  @Override
  public CompletableFuture<List<RunInfo>> endStaleRuns(Duration silentFor) {
    return whileOpen(
        () ->
            conversation
                .history()
                .loadAll()
                .thenCompose(
                    unused -> {
                      List<CompletableFuture<RunInfo>> endings =
                          staleRuns(silentFor).stream()
                              .filter(runId -> !isWriting(runId))
                              .map(
                                  runId ->
                                      adopt(runId)
                                          .thenCompose(
                                              run ->
                                                  run.fail(
                                                      new TransportException(
                                                          TransportException.REPLY_FAILED,
                                                          "The agent stopped before it finished this reply; try again"))))
                              .toList();
                      return CompletableFuture.allOf(endings.toArray(CompletableFuture<?>[]::new))
                          .thenApply(
                              done -> endings.stream().map(CompletableFuture::join).toList());
                    }));
  }

  private List<String> staleRuns(Duration silentFor) {
    Instant limit = Instant.ofEpochMilli(settings.scheduler().currentTimeMillis()).minus(silentFor);
    synchronized (conversation) {
      return conversation.tree().layout().runs().stream()
          .filter(
              run ->
                  run.facts().status() == RunStatus.ACTIVE
                      && run.isVerified()
                      && !run.info().lastActivity().isAfter(limit))
          .map(Node::key)
          .toList();
    }
  }

  private <T> CompletableFuture<T> whileOpen(Supplier<CompletableFuture<T>> work) {
    return settings.handOver(
        isClosing()
            ? CompletableFuture.failedFuture(
                Objects.requireNonNullElseGet(conversation.stopCause(), Conversation::closed))
            : Futures.attempt(work));
  }

  /**
   * A run whose start is on its way must still be ended, so the channel stays until {@link
   * #register}.
   */
  private <T> CompletableFuture<T> duringClaim(
      Supplier<CompletableFuture<T>> claim, Predicate<T> won) {
    synchronized (this) {
      if (closing != null) {
        return CompletableFuture.failedFuture(closing);
      }
      claims++;
    }
    return Futures.attempt(claim)
        .whenComplete(
            (value, thrown) -> {
              if (thrown != null || !won.test(value)) {
                synchronized (this) {
                  claims--;
                }
                releaseIfIdle();
              }
            });
  }

  private CompletableFuture<DefaultRun<O, P, M>> register(OpenedRun opened) {
    DefaultRun<O, P, M> run = new DefaultRun<>(conversation, codec, opened);
    TransportException tooLate;
    synchronized (this) {
      runs.add(run);
      claims--;
      tooLate = closing;
    }
    run.left().whenComplete((info, thrown) -> forget(run));
    if (tooLate != null) {
      run.fail(tooLate);
    }
    return cancels.register(run).thenApply(unused -> run);
  }

  private void forget(DefaultRun<O, P, M> run) {
    synchronized (this) {
      runs.remove(run);
    }
    releaseIfIdle();
  }

  private synchronized boolean isWriting(String runId) {
    return runs.stream().anyMatch(run -> run.runId().equals(runId) && !run.left().isDone());
  }

  private synchronized boolean isClosing() {
    return closing != null;
  }

  /** Returns whether the session can take more work. */
  boolean isUsable() {
    return !isClosing() && conversation.stopCause() == null;
  }

  @Override
  public CompletableFuture<Void> shutdown() {
    shutdown(
        new TransportException(
            TransportException.CLOSED,
            "The agent shut down before it finished this reply; try again"));
    return released.copy();
  }

  private void shutdown(TransportException cause) {
    List<DefaultRun<O, P, M>> open;
    synchronized (this) {
      closing = closing == null ? cause : closing;
      open = List.copyOf(runs);
    }
    open.forEach(run -> run.fail(cause));
    releaseIfIdle();
  }

  private void releaseIfIdle() {
    synchronized (this) {
      if (closing == null || !runs.isEmpty() || claims > 0) {
        return;
      }
    }
    conversation.stop(Conversation.closed());
    released.complete(null);
  }

  @Override
  public void close() {
    awaitBriefly(shutdown());
  }

  static void awaitBriefly(CompletableFuture<Void> shutdown) {
    try {
      shutdown.get(CLOSE_WAIT_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException unfinished) {
      Callbacks.warn("Some runs were still ending when the agent was closed", unfinished);
    }
  }
}
