package dev.aitransport.session.internal.client;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.Invocation;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.LateAnswers;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Follows one input from its publish to the end of the run that answers it. */
final class DefaultSend<O> implements Send<O> {
  /** A proxy may be taking the invocation to an instance that has room. */
  private static final Duration PATIENCE_WITH_A_FULL_AGENT = Duration.ofSeconds(5);

  private final Conversation<?, ?> conversation;
  private final Codec<?, O, ?, ?> codec;
  private final RunStates states;
  private final CancelPublisher stops;
  private final SessionSettings settings;
  private final Headers routing;
  private final CompletableFuture<Void> published;
  private final CompletableFuture<Void> sent;
  private final CompletableFuture<RunPosition> located;

  DefaultSend(
      Conversation<?, ?> conversation,
      Codec<?, O, ?, ?> codec,
      RunStates states,
      CancelPublisher stops,
      Headers routing,
      CompletableFuture<Void> published) {
    this.conversation = conversation;
    this.codec = codec;
    this.states = states;
    this.stops = stops;
    this.settings = conversation.settings();
    this.routing = routing;
    this.published = published;
    this.sent = published.thenCompose(unused -> invoke());
    // The run may show before the invoker answers: some endpoints reply only when it is over.
    CompletableFuture<RunPosition> found = new CompletableFuture<>();
    published
        .thenCompose(unused -> awaitRun())
        .whenComplete((position, thrown) -> Futures.settle(found, position, thrown));
    sent.exceptionally(
        thrown -> {
          found.completeExceptionally(thrown);
          return null;
        });
    this.located = found;
  }

  private CompletableFuture<Void> invoke() {
    Invoker invoker = settings.invoker();
    if (invoker == null) {
      return Futures.done();
    }
    CompletableFuture<Void> invoking =
        Futures.done()
            .thenComposeAsync(
                unused -> invoker.invoke(invocation()).thenApply(ignored -> null),
                settings.executor());
    return Futures.within(
            invoking,
            settings.stallTimeout(),
            settings.scheduler(),
            () ->
                new TransportException(
                    TransportException.SEND_FAILED, "The invoker did not finish"))
        .exceptionally(
            thrown -> {
              throw Failures.of(thrown, TransportException.SEND_FAILED, "Invoking the agent");
            });
  }

  private CompletableFuture<RunPosition> awaitRun() {
    return conversation
        .await(
            this::locateUnlessRefused,
            settings.inputTimeout(),
            () ->
                new TransportException(
                    TransportException.NOT_FOUND,
                    "No agent took up the input within "
                        + settings.inputTimeout().toMillis()
                        + " ms; check that it was invoked, and its log"))
        .exceptionallyCompose(
            thrown ->
                Failures.unwrap(thrown) instanceof TransportException full
                        && full.statusCode() == 429
                    ? conversation.await(this::locate, PATIENCE_WITH_A_FULL_AGENT, () -> full)
                    : CompletableFuture.failedFuture(thrown));
  }

  private @Nullable RunPosition locateUnlessRefused() {
    if (cameTooLate(conversation.tree())) {
      throw LateAnswers.failure();
    }
    RunPosition position = locate();
    TransportException refusal =
        position == null ? conversation.tree().inputs().refusalOf(eventId()) : null;
    if (refusal != null) {
      throw refusal;
    }
    return position;
  }

  /** The channel's order shows this of an answer to a run, without a word from the agent. */
  private <P, M> boolean cameTooLate(Tree<P, M> tree) {
    String runId = routing.get(WireNames.RUN_ID);
    LatestVersion input = runId == null ? null : tree.inputs().byEvent(eventId());
    if (runId == null || input == null) {
      return false;
    }
    NodeLinks<P, M> run = tree.layout().placeOf(tree.run(runId));
    return run != null
        && run.node().facts().firstOpeningAfter(input.serial()).isEmpty()
        && states.isOver(run.node())
        && tree.layout().refusesAnswerInRunAt(run, input.serial());
  }

  private @Nullable RunPosition locate() {
    String runId = routing.get(WireNames.RUN_ID);
    if (runId == null) {
      Node<?, ?> run = conversation.tree().runStartedFor(messageId());
      return run == null ? null : new RunPosition(run.key(), "");
    }
    Node<?, ?> run = conversation.tree().run(runId);
    LatestVersion input = conversation.tree().inputs().byEvent(eventId());
    boolean taken =
        run != null
            && input != null
            && !run.facts().refuses(input)
            && (run.facts().firstOpeningAfter(input.serial()).isPresent() || states.isOver(run));
    return taken ? new RunPosition(runId, requireNonNull(input).serial()) : null;
  }

  private String eventId() {
    return routing.getOrDefault(WireNames.EVENT_ID, "");
  }

  /** Completes once the run is known, or known not to come. */
  CompletableFuture<?> located() {
    return located;
  }

  @Override
  public String messageId() {
    return routing.getOrDefault(WireNames.MESSAGE_ID, "");
  }

  @Override
  public Invocation invocation() {
    return new Invocation(conversation.channel().name(), eventId());
  }

  @Override
  public CompletableFuture<Void> sent() {
    return settings.handOver(sent);
  }

  @Override
  public CompletableFuture<String> runId() {
    return settings.handOver(located.thenApply(RunPosition::runId));
  }

  @Override
  public CompletableFuture<RunInfo> result() {
    return settings.handOver(
        located.thenCompose(
            position ->
                position.await(
                    conversation,
                    run ->
                        states.status(run) == RunStatus.ACTIVE
                            ? Optional.empty()
                            : Optional.of(states.info(run)))));
  }

  @Override
  public Flow.Publisher<O> outputs() {
    return RunFollower.publisher(conversation, states, codec, this::locate, () -> located);
  }

  @Override
  public CompletableFuture<Void> cancel() {
    return settings.handOver(
        published.thenCompose(
            unused -> {
              RunPosition position;
              synchronized (conversation) {
                position = locate();
              }
              return stops.cancel(
                  position != null ? position.runId() : routing.get(WireNames.RUN_ID), messageId());
            }));
  }
}
