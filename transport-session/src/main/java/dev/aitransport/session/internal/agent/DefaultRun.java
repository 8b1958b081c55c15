package dev.aitransport.session.internal.agent;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.PipeResult;
import dev.aitransport.session.Responder;
import dev.aitransport.session.Run;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.ChannelProbe;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.agent.Pipe.Stop;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.BufferingEncoderCore;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.Require;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Carries out a run's calls one after another, and sees that it is left exactly once. */
final class DefaultRun<O, P, M> implements Run<O, M> {
  /** Long enough for a ready model's first outputs to share a publish, too short to be felt. */
  private static final Duration LINGER = Duration.ofMillis(5);

  private final Conversation<P, M> conversation;
  private final Codec<?, O, P, M> codec;
  private final SessionSettings settings;
  private final OpenedRun opened;
  private final RunLease lease;
  private final ConfirmingWriter writer;
  private final StepChecks checks;
  private final WorkClaims<P, M> claims;
  private final Executor starts;
  private final StepWriter steps;
  private final RunContext<P, M> context;
  private final RunEnding ending;
  private final StallWatch watchdog;
  private final CompletableFuture<Void> cancelled = new CompletableFuture<>();
  private final CompletableFuture<RunInfo> left = new CompletableFuture<>();
  private volatile @Nullable Supplier<List<O>> lastWords;
  // This object's lock guards the rest.
  private CompletableFuture<?> lastCall = Futures.done();
  private @Nullable Pipe<O> pipe;
  private @Nullable Stop stop;
  private boolean leaving;
  private long calls;

  DefaultRun(
      Conversation<P, M> conversation,
      Codec<?, O, P, M> codec,
      OpenedRun opened,
      ChannelProbe probe,
      Executor starts) {
    this.conversation = conversation;
    this.codec = codec;
    this.settings = conversation.settings();
    this.opened = opened;
    this.starts = starts;
    this.lease = new RunLease(conversation, probe, opened);
    this.writer = new ConfirmingWriter(conversation, lease, opened, this::isCancelled);
    this.checks = new StepChecks(writer);
    this.context = new RunContext<>(conversation, runId());
    RunCallers callers =
        new RunCallers(sessionName(), runId(), opened.headers().clientId(), context.askerId());
    this.claims = new WorkClaims<>(conversation, lease, callers, this::isCancelled);
    this.steps = new StepWriter(conversation, writer, opened);
    this.ending = new RunEnding(conversation, opened.headers(), steps, lease, callers);
    this.watchdog = new StallWatch(settings, this::sampleProgress, this::fail);
    watchdog.start();
    if (opened.step() == null) {
      // The application may pipe a prompt that it took before it detached the run.
      claims.open();
    }
    conversation.watch(writer);
    lease.begin().thenAccept(this::giveUp);
  }

  private void giveUp(RunInfo asLeft) {
    Stop why =
        asLeft.status() == RunStatus.CANCELLED
            ? Stop.CANCELLED
            : Stop.failed(RunLease.takenOverFailure());
    stop(why);
    leave(() -> why);
  }

  /** Ends the run for a failure that its invocation will report too. */
  CompletableFuture<RunInfo> failBeforeReply(Throwable cause) {
    ending.leaveLoggingToCaller();
    return leave(RunStatus.ERROR, cause);
  }

  /** Pipes the responder's replies for as long as steering arrives, then leaves the run. */
  CompletableFuture<RunInfo> respond(
      Responder<O, M> responder, UnaryOperator<Runnable> invocationContext) {
    claims.answeredByResponder(invocationContext);
    return respond(responder);
  }

  private CompletableFuture<RunInfo> respond(Responder<O, M> responder) {
    enqueue(
            () ->
                write(steps.nextId(), () -> claims.identity().respond(() -> responder.reply(this))))
        .thenCompose(
            result -> {
              if (result.status() != RunStatus.COMPLETE
                  || isCancelled()
                  || !context.needsAnotherReply()) {
                return leave(result.status(), result.error());
              }
              return enqueue(() -> steps.close(RunStatus.COMPLETE))
                  .thenCompose(unused -> respond(responder));
            })
        .exceptionallyCompose(this::fail);
    return left;
  }

  @Override
  public CompletableFuture<PipeResult> pipe(Flow.Publisher<? extends O> source) {
    return inStep(steps::nextId, source);
  }

  @Override
  public CompletableFuture<PipeResult> pipe(String stepId, Flow.Publisher<? extends O> source) {
    Require.that(!stepId.isEmpty(), "A step id must not be empty");
    return inStep(() -> stepId, source);
  }

  @Override
  public CompletableFuture<PipeResult> sendOutputs(List<? extends O> outputs) {
    return pipe(new ListPublisher<O>(List.copyOf(outputs)));
  }

  @Override
  public CompletableFuture<PipeResult> send(M message) {
    return sendOutputs(
        codec
            .createReply(message)
            .orElseThrow(
                () ->
                    new TransportException(
                        TransportException.INVALID_ARGUMENT,
                        "The codec cannot write this message as a reply; use sendOutputs")));
  }

  private CompletableFuture<PipeResult> inStep(
      Supplier<String> stepId, Flow.Publisher<? extends O> source) {
    return settings.handOver(
        enqueue(
            () ->
                write(stepId.get(), () -> source)
                    .thenCompose(
                        result -> steps.close(result.status()).thenApply(unused -> result))));
  }

  private CompletableFuture<PipeResult> write(
      String stepId, Callable<? extends Flow.Publisher<? extends O>> source) {
    Pipe<O> next =
        new Pipe<>(
            codec,
            conversation,
            () -> steps.open(stepId).thenApply(this::createCore),
            () -> lastWords,
            claims.identity());
    Stop earlier;
    synchronized (this) {
      pipe = next;
      earlier = stop;
    }
    if (earlier != null) {
      next.stop(earlier);
    }
    return next.run(source, starts)
        .thenCompose(how -> checks.check(stepId, how, next.writeFailure()))
        .thenApply(how -> new PipeResult(requireNonNull(how.status()), stepId, how.error()));
  }

  private BufferingEncoderCore createCore(NodeState.Attempt step) {
    BufferingEncoderCore core =
        new BufferingEncoderCore(
            writer, opened.headers().output(step, context.pickedUp()), settings.encoder());
    checks.opened(step.stepId());
    core.linger(LINGER);
    core.firstText().thenRun(ending::textConfirmed);
    return core;
  }

  private synchronized <T> CompletableFuture<T> enqueue(Supplier<CompletableFuture<T>> call) {
    if (leaving) {
      return CompletableFuture.failedFuture(
          lease.takenOver() != null ? RunLease.takenOverFailure() : alreadyLeft(runId()));
    }
    calls++;
    CompletableFuture<T> result =
        lastCall.thenComposeAsync(unused -> call.get(), settings.scheduler());
    lastCall = result.exceptionally(thrown -> null);
    return result;
  }

  static TransportException alreadyLeft(String runId) {
    return new TransportException(
        TransportException.INVALID_ARGUMENT,
        "Run " + runId + " has already been ended, suspended or detached");
  }

  @Override
  public CompletableFuture<RunInfo> end() {
    return leaveUnlessStopped(RunStatus.COMPLETE);
  }

  @Override
  public CompletableFuture<RunInfo> end(PipeResult result) {
    return settings.handOver(leave(result.status(), result.error()));
  }

  @Override
  public CompletableFuture<RunInfo> suspend() {
    return leaveUnlessStopped(RunStatus.SUSPENDED);
  }

  @Override
  public CompletableFuture<RunInfo> detach() {
    return leaveUnlessStopped(RunStatus.ACTIVE);
  }

  @Override
  public CompletableFuture<RunInfo> fail(Throwable cause) {
    stop(Stop.failed(cause));
    return settings.handOver(leave(RunStatus.ERROR, cause));
  }

  private CompletableFuture<RunInfo> leaveUnlessStopped(RunStatus status) {
    return settings.handOver(
        leave(
            () -> {
              Stop stopped = stopped();
              return stopped != null ? stopped : new Stop(status, null);
            }));
  }

  /** A cancel that comes after the whole answer changes nothing, but it does prevent a suspend. */
  private CompletableFuture<RunInfo> leave(RunStatus status, @Nullable Throwable error) {
    return leave(
        () -> {
          Stop stopped = stopped();
          return stopped != null && status == RunStatus.SUSPENDED
              ? stopped
              : new Stop(status, error);
        });
  }

  private synchronized CompletableFuture<RunInfo> leave(Supplier<Stop> how) {
    if (!leaving) {
      enqueue(
              () -> {
                release();
                Stop decided =
                    settings.failUnconfirmedRuns() ? checks.permit(how.get()) : how.get();
                if (decided.status() == RunStatus.COMPLETE && claims.wasIgnored()) {
                  conversation
                      .callbacks()
                      .warn("Run " + runId() + " skipped a tool", WorkClaims.ignored());
                }
                return ending.publish(requireNonNull(decided.status()), decided.error());
              })
          .whenCompleteAsync(
              (info, thrown) -> Futures.settle(left, info, thrown), settings.scheduler());
      leaving = true;
    }
    return left;
  }

  private void release() {
    conversation.unwatch(writer);
    context.close();
    claims.close();
    watchdog.close();
    synchronized (this) {
      pipe = null;
    }
  }

  @Override
  public void cancel() {
    stop(Stop.CANCELLED);
  }

  private void stop(Stop why) {
    Pipe<O> current;
    synchronized (this) {
      stop = stop == null ? why : stop;
      current = pipe;
    }
    if (current != null) {
      current.stop(why);
    }
    settings.executor().execute(() -> claims.identity().run(() -> cancelled.complete(null)));
  }

  private synchronized @Nullable Stop stopped() {
    return stop;
  }

  private synchronized StallWatch.Sample sampleProgress() {
    return new StallWatch.Sample(
        (calls << 32) + (pipe == null ? 0 : pipe.progress()), pipe != null && pipe.awaitsTool());
  }

  OpenedRun opened() {
    return opened;
  }

  /** Completes once the run has been left, however that came about. */
  CompletableFuture<RunInfo> left() {
    return left;
  }

  @Override
  public String runId() {
    return opened.headers().runId();
  }

  @Override
  public String sessionName() {
    return conversation.channel().name();
  }

  @Override
  public Optional<String> clientId() {
    return Optional.ofNullable(opened.headers().clientId());
  }

  @Override
  public List<M> messages() {
    return context.prompt(claims);
  }

  @Override
  public CompletableFuture<Boolean> claim(String key) {
    return claims.claim(Set.of("work " + key)).thenApply(won -> !won.isEmpty());
  }

  @Override
  public boolean isCancelled() {
    return stopped() != null;
  }

  @Override
  public CompletableFuture<Void> cancelled() {
    return cancelled.copy();
  }

  @Override
  public void onAbort(Supplier<List<O>> value) {
    lastWords = value;
  }

  @Override
  public boolean hasSteering() {
    return context.hasSteering();
  }

  @Override
  public void onSteering(Runnable listener) {
    context.onSteering(() -> claims.identity().run(listener));
  }
}
