package dev.aitransport.session.internal.client;

import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.View;
import dev.aitransport.session.internal.ChannelProbe;
import dev.aitransport.session.internal.ConditionWait;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.Trust;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Owns a client's conversation, its views, and the sends that still wait for a run. */
public final class DefaultClientSession<I, O, P, M> implements ClientSession<O, M> {
  private final Conversation<P, M> conversation;
  private final Codec<I, O, P, M> codec;
  private final SessionSettings settings;
  private final InputWriter<I> writer;
  private final CancelPublisher stops;
  private final RunStates states;
  private final List<DefaultView<I, O, P, M>> views = new CopyOnWriteArrayList<>();
  private final Queue<DefaultSend<O>> unanswered = new ConcurrentLinkedQueue<>();
  private @Nullable View<O, M> ownView;

  public DefaultClientSession(Channel channel, Codec<I, O, P, M> codec, SessionOptions options) {
    this.codec = codec;
    this.settings = SessionSettings.of(options);
    this.conversation =
        new Conversation<>(channel, codec, settings, Trust.ofReader(settings, channel));
    this.writer = new InputWriter<>(conversation, codec);
    this.stops = new CancelPublisher(conversation, writer);
    ChannelProbe probe = new ChannelProbe(conversation);
    this.states = new RunStates(conversation, probe);
    conversation.watch(probe);
    conversation.watch(states);
    conversation.connect(conversation::close);
  }

  @Override
  public CompletableFuture<Void> attached() {
    return settings.handOver(conversation.attached());
  }

  @Override
  public View<O, M> view() {
    synchronized (conversation) {
      ownView = ownView == null ? createView() : ownView;
      return ownView;
    }
  }

  @Override
  public View<O, M> createView() {
    DefaultView<I, O, P, M> view = new DefaultView<>(this, conversation, codec);
    views.add(view);
    conversation.watch(view);
    return view;
  }

  /** Stops keeping a view up to date. The session's own view is kept, as it is handed out again. */
  void release(DefaultView<I, O, P, M> view) {
    synchronized (conversation) {
      if (view != ownView) {
        views.remove(view);
        conversation.unwatch(view);
      }
    }
  }

  @Override
  public List<RunInfo> runs() {
    synchronized (conversation) {
      return conversation.tree().layout().runs().stream().map(states::info).toList();
    }
  }

  @Override
  public Optional<RunInfo> run(String runId) {
    synchronized (conversation) {
      return Optional.ofNullable(conversation.tree().run(runId)).map(states::info);
    }
  }

  @Override
  public Flow.Publisher<O> follow(String runId) {
    ConditionWait.Condition<RunPosition> locator =
        () -> {
          Node<P, M> run = conversation.tree().run(runId);
          return run != null && (run.facts().isStarted() || !conversation.history().hasOlder())
              ? new RunPosition(runId, "")
              : null;
        };
    return RunFollower.publisher(
        conversation,
        states,
        codec,
        locator,
        () ->
            conversation
                .history()
                .loadUntil(() -> locator.check() != null)
                .thenCompose(
                    unused ->
                        conversation.await(
                            locator,
                            settings.inputTimeout(),
                            () ->
                                new TransportException(
                                    TransportException.NOT_FOUND,
                                    "The channel has no run with the id " + runId))));
  }

  @Override
  public CompletableFuture<Void> cancel(String runId) {
    return settings.handOver(stops.cancel(runId, null));
  }

  @Override
  public CompletableFuture<Void> cancelOwn() {
    return cancelWhere(owner -> Objects.equals(owner, conversation.channel().clientId()), true);
  }

  @Override
  public CompletableFuture<Void> cancelClient(String clientId) {
    return cancelWhere(clientId::equals, false);
  }

  @Override
  public CompletableFuture<Void> cancelAll() {
    return cancelWhere(owner -> true, true);
  }

  /** Sends one cancel for each run, since that is all that a JavaScript agent understands. */
  private CompletableFuture<Void> cancelWhere(Predicate<@Nullable String> owner, boolean ownSends) {
    List<CompletableFuture<Void>> cancels = new ArrayList<>();
    if (ownSends) {
      unanswered.forEach(send -> cancels.add(send.cancel().exceptionally(neverPublished -> null)));
    }
    // A run that has been silent since we attached is known only from history.
    cancels.add(
        conversation
            .history()
            .loadUntil(conversation.history()::hasLoadedAPage)
            .thenCompose(
                unused ->
                    CompletableFuture.allOf(
                        stoppableRuns(owner).stream()
                            .map(runId -> stops.cancel(runId, null))
                            .toArray(CompletableFuture<?>[]::new))));
    return settings.handOver(CompletableFuture.allOf(cancels.toArray(CompletableFuture<?>[]::new)));
  }

  private List<String> stoppableRuns(Predicate<@Nullable String> owner) {
    Set<RunStatus> stoppable =
        settings.keepSuspendedRuns()
            ? Set.of(RunStatus.ACTIVE)
            : Set.of(RunStatus.ACTIVE, RunStatus.SUSPENDED);
    synchronized (conversation) {
      return conversation.tree().layout().runs().stream()
          .filter(
              run -> stoppable.contains(run.facts().status()) && owner.test(run.facts().clientId()))
          .map(Node::key)
          .toList();
    }
  }

  @Override
  public Registration onRun(Consumer<RunInfo> listener) {
    return states.onRun(listener);
  }

  @Override
  public Registration onError(Consumer<TransportException> listener) {
    return conversation.errors().add(listener);
  }

  @Override
  public void close() {
    conversation.close();
  }

  Send<O> track(Headers routing, CompletableFuture<Void> published) {
    DefaultSend<O> send = new DefaultSend<>(conversation, codec, states, stops, routing, published);
    unanswered.add(send);
    send.located().whenComplete((position, thrown) -> unanswered.remove(send));
    return send;
  }

  RunStates states() {
    return states;
  }

  InputWriter<I> writer() {
    return writer;
  }

  List<DefaultView<I, O, P, M>> views() {
    return views;
  }
}
