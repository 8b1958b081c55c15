package dev.aitransport.session.internal.client;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.View;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.ConversationWatcher;
import dev.aitransport.session.internal.LateAnswers;
import dev.aitransport.session.internal.Listeners;
import dev.aitransport.session.internal.tree.Alternatives;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.session.internal.tree.TreeLayout;
import dev.aitransport.session.internal.tree.VisibleNode;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.spi.internal.WireNames;
import java.util.AbstractList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Shows one branch, and works out the headers that put a new input in its place on it. */
final class DefaultView<I, O, P, M> implements View<O, M>, ConversationWatcher {
  private final DefaultClientSession<I, O, P, M> session;
  private final Conversation<P, M> conversation;
  private final Codec<I, O, P, M> codec;
  private final Snapshots<P, M> snapshots;
  private final Listeners<Boolean> listeners;

  /** The latest input that is on its way, and the message that must show once it has arrived. */
  private @Nullable Arrival awaited;

  private record Arrival(String eventId, String messageId) {}

  DefaultView(
      DefaultClientSession<I, O, P, M> session,
      Conversation<P, M> conversation,
      Codec<I, O, P, M> codec) {
    this.session = session;
    this.conversation = conversation;
    this.codec = codec;
    this.snapshots = new Snapshots<>(conversation.tree());
    this.listeners = conversation.listeners(1);
  }

  @Override
  public List<M> messages() {
    List<ViewMessage<M>> snapshot = snapshot();
    return new AbstractList<>() {
      @Override
      public M get(int index) {
        return snapshot.get(index).message();
      }

      @Override
      public int size() {
        return snapshot.size();
      }
    };
  }

  @Override
  public List<ViewMessage<M>> snapshot() {
    synchronized (conversation) {
      return snapshots.current();
    }
  }

  @Override
  public Registration onChange(Consumer<List<ViewMessage<M>>> listener) {
    return listeners.add(unused -> listener.accept(snapshot()));
  }

  @Override
  public void changed() {
    // A view that was out of date must not lose its own question to a branch that it had missed.
    Arrival arrival = awaited;
    if (arrival != null && conversation.tree().inputs().byEvent(arrival.eventId()) != null) {
      awaited = null;
      snapshots.reveal(arrival.messageId());
    }
    listeners.emit(true);
  }

  @Override
  public void grew(Node<?, ?> node) {
    if (snapshots.grew(node)) {
      changed();
    }
  }

  @Override
  public void beforeEdit(String messageId) {
    snapshots.pinVersionOf(messageId);
  }

  @Override
  public void select(String messageId, int branch) {
    synchronized (conversation) {
      Alternatives group = snapshots.require(messageId).alternativesTo(messageId);
      int count = group == null ? 1 : group.options().size();
      Require.that(
          branch >= 0 && branch < count,
          "Branch " + branch + " does not exist; the message has " + count + ", counted from 0");
      if (group != null) {
        awaited = null;
        snapshots.select(group.key(), group.options().get(branch));
        changed();
      }
    }
  }

  @Override
  public boolean hasOlder() {
    return conversation.history().hasOlder();
  }

  @Override
  public CompletableFuture<Void> loadOlder(int messages) {
    long target = (long) snapshot().size() + Require.positive(messages, "The number of messages");
    return conversation
        .settings()
        .handOver(
            conversation.history().loadUntil(() -> shows(target) && !snapshots.mayMixBranches()));
  }

  /** Asks the cheap question first, so that a long load does not build a snapshot for each page. */
  private boolean shows(long count) {
    if (conversation.tree().size() * 2L < count || snapshots.current().size() < count) {
      return false;
    }
    // A run that the page starts inside is not whole, so it does not count.
    Node<P, M> oldest = snapshots.shown().get(0).node();
    boolean partial = oldest.kind() == Kind.RUN && !oldest.facts().isStarted();
    return snapshots.current().size() - (partial ? oldest.messages().size() : 0) >= count;
  }

  @Override
  public CompletableFuture<Void> loadAll() {
    return conversation.settings().handOver(conversation.history().loadAll());
  }

  @Override
  public Send<O> send(M message) {
    I input = codec.createUserMessage(message);
    Headers routing = routing(newId());
    // Without the last message, the question would start a new conversation on the same channel.
    boolean endKnown = !snapshot().isEmpty() || !hasOlder();
    CompletableFuture<Void> ready =
        endKnown ? Futures.done() : conversation.history().loadUntil(() -> shows(1));
    return session.track(
        routing, ready.thenCompose(unused -> session.writer().publish(input, following(routing))));
  }

  private Headers following(Headers routing) {
    synchronized (conversation) {
      return placed(routing, snapshots.lastId(), null);
    }
  }

  /** Completes the routing of a question, an edit or a regenerate. The caller holds the lock. */
  private Headers placed(
      Headers routing, @Nullable String parentId, @Nullable VisibleNode<P, M> replaced) {
    String shows =
        routing.get(WireNames.REGENERATES) != null ? parentId : routing.get(WireNames.MESSAGE_ID);
    awaited = new Arrival(routing.getOrDefault(WireNames.EVENT_ID, ""), String.valueOf(shows));
    if (hasOlder() && snapshots.mayMixBranches()) {
      // The model will get one branch, so the screen must not go on showing others.
      conversation
          .settings()
          .scheduler()
          .execute(() -> conversation.history().loadUntil(() -> !snapshots.mayMixBranches()));
    }
    return routing
        .with(WireNames.PARENT, parentId)
        .merge(snapshots.describe(parentId, replaced == null ? null : replaced.place()));
  }

  @Override
  public Send<O> sendText(String text) {
    return send(codec.createTextMessage(text));
  }

  @Override
  public Send<O> edit(String messageId, M replacement) {
    Headers routing = routing(newId()).with(WireNames.FORK_OF, messageId);
    synchronized (conversation) {
      VisibleNode<P, M> edited = snapshots.require(messageId);
      Require.that(
          edited.node().kind() == Kind.INPUT,
          "Only a user's message that starts a turn can be edited; regenerate an answer instead");
      routing = placed(routing, edited.parentId(), edited);
      for (DefaultView<I, O, P, M> view : session.views()) {
        view.beforeEdit(messageId);
      }
      snapshots.select(requireNonNull(edited.alternatives()).key(), null);
    }
    return dispatch(codec.createUserMessage(replacement), routing);
  }

  @Override
  public Send<O> regenerate(String messageId) {
    Headers routing = routing(newId()).with(WireNames.REGENERATES, messageId);
    synchronized (conversation) {
      VisibleNode<P, M> answer = snapshots.require(messageId);
      Require.that(
          answer.node().kind() != Kind.INPUT,
          "Only an answer can be regenerated; edit a user's message instead");
      String parentId = answer.idBefore(messageId);
      Require.that(
          parentId != null, "What precedes this answer is not loaded; call loadOlder first");
      routing = placed(routing, parentId, answer);
      snapshots.select(Alternatives.keyOfAnswersTo(requireNonNull(parentId)), null);
      changed();
    }
    return dispatch(codec.createRegenerate(), routing);
  }

  @Override
  public Send<O> toolResult(String messageId, String toolCallId, JsonNode output) {
    return answer(messageId, supported(codec.createToolResult(toolCallId, output), "tool results"));
  }

  @Override
  public Send<O> toolError(String messageId, String toolCallId, String error) {
    return answer(messageId, supported(codec.createToolError(toolCallId, error), "tool errors"));
  }

  @Override
  public Send<O> approve(String messageId, String toolCallId) {
    return answer(messageId, supported(codec.createApproval(toolCallId, true, null), "approvals"));
  }

  @Override
  public Send<O> deny(String messageId, String toolCallId, @Nullable String reason) {
    return answer(
        messageId, supported(codec.createApproval(toolCallId, false, reason), "approvals"));
  }

  private Send<O> answer(String messageId, I input) {
    Headers routing;
    boolean late;
    synchronized (conversation) {
      VisibleNode<P, M> run = runToAnswer(messageId);
      routing =
          routing(messageId)
              .with(WireNames.RUN_ID, run.node().key())
              .with(WireNames.PARENT, lastId());
      late = isTooLate(run);
    }
    return late ? refuse(routing) : dispatch(input, routing);
  }

  private boolean isTooLate(VisibleNode<P, M> run) {
    return run.node().facts().status().isEnded()
        || conversation.tree().layout().refusesAnswerNow(run.place());
  }

  /** Fails as the agent's refusal would, so that callers have one case to handle. */
  private Send<O> refuse(Headers routing) {
    return session.track(routing, CompletableFuture.failedFuture(LateAnswers.failure()));
  }

  @Override
  public Send<O> forkWithToolResult(String messageId, String toolCallId, JsonNode output) {
    I answer = supported(codec.createToolResult(toolCallId, output), "tool results");
    Map<String, String> copyIds = new HashMap<>(Map.of(messageId, newId()));
    Headers routing =
        routing(requireNonNull(copyIds.get(messageId))).with(WireNames.ROLE, WireNames.ASSISTANT);
    I fork;
    boolean late;
    synchronized (conversation) {
      VisibleNode<P, M> run = runToAnswer(messageId);
      late = isTooLate(run);
      fork =
          supported(
              codec.createFork(
                  answer,
                  run.node().projection(),
                  id -> copyIds.computeIfAbsent(id, unused -> newId())),
              "forks");
      routing =
          routing
              .with(WireNames.SUPERSEDES, run.node().key())
              .with(WireNames.PARENT, run.parentId());
      if (!late) {
        snapshots.select(Alternatives.keyOfAnswersTo(String.valueOf(run.parentId())), null);
      }
    }
    return late ? refuse(routing) : dispatch(fork, routing);
  }

  private VisibleNode<P, M> runToAnswer(String messageId) {
    VisibleNode<P, M> shown = snapshots.require(messageId);
    NodeState facts = shown.node().facts();
    Require.that(
        shown.node().kind() == Kind.RUN && (!facts.status().isEnded() || facts.wasStoppedIdle()),
        "Message " + messageId + " is not in a run that waits for an answer");
    return shown;
  }

  @Override
  public CompletableFuture<Boolean> steer(String runId, M message) {
    Require.that(
        session.run(runId).filter(run -> !run.status().isEnded()).isPresent(),
        "Run " + runId + " is unknown or has ended; send a new message instead");
    String id = newId();
    return conversation
        .settings()
        .handOver(
            session
                .writer()
                .publish(
                    codec.createUserMessage(message), routing(id).with(WireNames.RUN_ID, runId))
                .thenCompose(
                    unused ->
                        new RunPosition(runId, "")
                            .await(
                                conversation,
                                run -> {
                                  boolean answered = run.facts().hasAnswered(id);
                                  return session.states().isOver(run)
                                          || isLeftBehind(run)
                                          || (answered && run.facts().status() != RunStatus.ACTIVE)
                                      ? Optional.of(answered)
                                      : Optional.empty();
                                })));
  }

  private boolean isLeftBehind(Node<?, ?> run) {
    TreeLayout<P, M> layout = conversation.tree().layout();
    NodeLinks<P, M> place =
        run.facts().status() == RunStatus.SUSPENDED ? layout.placeOf(run) : null;
    return place != null && layout.refusesAnswerNow(place);
  }

  @Override
  public void close() {
    listeners.clear();
    session.release(this);
  }

  private Send<O> dispatch(I input, Headers routing) {
    return session.track(routing, session.writer().publish(input, routing));
  }

  private @Nullable String lastId() {
    synchronized (conversation) {
      return snapshots.lastId();
    }
  }

  private static Headers routing(String messageId) {
    return Headers.EMPTY
        .with(WireNames.ROLE, WireNames.USER)
        .with(WireNames.MESSAGE_ID, messageId)
        .with(WireNames.EVENT_ID, newId());
  }

  private static <I> I supported(Optional<I> input, String feature) {
    return input.orElseThrow(
        () ->
            new TransportException(
                TransportException.INVALID_ARGUMENT,
                "This session's codec does not support " + feature));
  }

  private static String newId() {
    return UUID.randomUUID().toString();
  }
}
