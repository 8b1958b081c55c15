package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.ConversationWatcher;
import dev.aitransport.session.internal.Listeners;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.session.internal.tree.Prompts;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.OpenRuns;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The reading side of a run: its prompt and its steering messages. */
final class RunContext<P, M> implements ConversationWatcher {
  private final Conversation<P, M> conversation;
  private final String runId;
  private final Listeners<String> steeringListeners;
  // The conversation's lock guards these.
  private final Set<String> announced = new HashSet<>();
  private final Set<String> pickedUp = new HashSet<>();
  private boolean prompted;

  RunContext(Conversation<P, M> conversation, String runId) {
    this.conversation = conversation;
    this.runId = runId;
    this.steeringListeners = conversation.listeners(1);
  }

  List<M> prompt(OpenRuns.Prompter prompter) {
    synchronized (conversation) {
      Tree<P, M> tree = conversation.tree();
      NodeLinks<P, M> place = requireWhole(tree, runId);
      pickedUp.addAll(unanswered());
      prompted = true;
      boolean keepUnfinished = conversation.settings().keepUnfinishedRuns();
      List<M> prompt = OpenRuns.prompting(prompter, () -> Prompts.of(tree, place, keepUnfinished));
      // Otherwise the agent would fold the echo of each token that it writes.
      place.node().stopFolding();
      return prompt;
    }
  }

  /** Returns who asked for the run, or for the first run if this one is a fork's. */
  @Nullable String askerId() {
    synchronized (conversation) {
      Node<P, M> run = conversation.tree().run(runId);
      NodeLinks<P, M> place = run == null ? null : conversation.tree().layout().placeOf(run);
      List<NodeLinks<P, M>> copied = place == null ? List.of() : place.withOriginals();
      return copied.isEmpty() ? null : copied.get(copied.size() - 1).node().facts().clientId();
    }
  }

  boolean hasSteering() {
    synchronized (conversation) {
      return !pickedUp.containsAll(unanswered());
    }
  }

  /**
   * Returns whether to reply again. A responder that did not read the prompt never takes steering
   * up.
   */
  boolean needsAnotherReply() {
    synchronized (conversation) {
      boolean again = prompted && hasSteering();
      prompted = false;
      return again;
    }
  }

  /** Returns the steering messages that the next reply acknowledges. */
  List<String> pickedUp() {
    synchronized (conversation) {
      return pickedUp.isEmpty()
          ? List.of()
          : unanswered().stream().filter(pickedUp::contains).toList();
    }
  }

  void onSteering(Runnable listener) {
    synchronized (conversation) {
      if (steeringListeners.isEmpty()) {
        conversation.watch(this);
      }
      steeringListeners.add(unused -> listener.run());
      changed();
    }
  }

  @Override
  public void changed() {
    unanswered().stream()
        .filter(id -> !pickedUp.contains(id) && announced.add(id))
        .forEach(steeringListeners::emit);
  }

  void close() {
    conversation.unwatch(this);
  }

  /** Returns a run's place, unless part of it or of its question was forgotten for lack of room. */
  static <P, M> NodeLinks<P, M> requireWhole(Tree<P, M> tree, String runId) {
    NodeLinks<P, M> place = tree.layout().placeOf(tree.run(runId));
    if (place == null || !place.node().facts().isStarted()) {
      throw forgotten("The run");
    }
    NodeLinks<P, M> question = place.parent();
    boolean lostQuestion =
        question == null ? place.parentId() != null : question.node().lacksPieces();
    if (tree.hasForgotten() && lostQuestion) {
      throw forgotten("The question");
    }
    return place;
  }

  static TransportException forgotten(String what) {
    return new TransportException(
        TransportException.TOO_LARGE,
        what
            + " does not fit in the agent's memory; send less, or raise its maxConversationBytes"
            + " and maxTotalBytes");
  }

  private List<String> unanswered() {
    Node<P, M> run = conversation.tree().run(runId);
    return run == null ? List.of() : run.facts().unansweredSteering();
  }
}
