package dev.aitransport.session.internal.tree;

import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.spi.internal.StoredMessage;
import dev.aitransport.spi.internal.Wire;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decides, while a {@link Layout} is made, which forks take the place of the run they copy. */
final class Forks<P, M> {
  private static final int MAX_COPY_DEPTH = 256;

  /** Each holds a copy of its run, for the price of one small message. */
  private static final int MAX_UNSTARTED = 16;

  private final Tree<P, M> tree;
  private final Layout<P, M> layout;
  private boolean any;

  Forks(Tree<P, M> tree, Layout<P, M> layout) {
    this.tree = tree;
    this.layout = layout;
  }

  boolean exist() {
    return any;
  }

  void linkFork(Place<P, M> place) {
    Node<P, M> fork = place.node;
    Place<P, M> original =
        layout.placeOf(tree.run(String.valueOf(fork.facts().origin(Wire.SUPERSEDES))));
    place.retired = true;
    if (original == null || original.copyDepth >= MAX_COPY_DEPTH || layout.hasMessage(fork.key())) {
      fork.seed(null);
      return;
    }
    original.forked = true;
    any = true;
    Facts facts = original.node.facts();
    boolean first = !original.superseded && (!facts.status().isEnded() || facts.wasStoppedIdle());
    Node.Seed<P, M> seed =
        new Node.Seed<>(original.node, original.node.revision(), first, fork, false, 0);
    Node<P, M> run = runOf(fork);
    // An agent's start is its word that the fork was good, whatever has happened since.
    boolean vouchedFor =
        run != null
            && (tree.rules().trust().listsAgents()
                || Objects.equals(run.starter(), original.node.starter()));
    if (!vouchedFor && !mayFork(place, original, seed, run != null)) {
      fork.seed(null);
      layout.standsFor(fork.key(), original);
      return;
    }
    fork.seed(seed);
    place.retired = run != null;
    place.original = original;
    place.firstCopy = first;
    place.parentId = original.parentId;
    place.askedAt = original.askedAt;
    original.superseded = true;
    original.unstartedForks += run == null ? 1 : 0;
  }

  private boolean mayFork(
      Place<P, M> place, Place<P, M> original, Node.Seed<P, M> seed, boolean started) {
    Node<P, M> fork = place.node;
    Facts facts = original.node.facts();
    List<StoredMessage> inputs = fork.log().stream().filter(fork::shows).toList();
    if (!started) {
      place.late = facts.status().isEnded() || layout.refusesAnswerAt(original, place.serial());
      if (place.late
          || original.unstartedForks >= MAX_UNSTARTED
          || inputs.stream().anyMatch(facts::refuses)
          || !inputs.stream().allMatch(original.node::allowsAnswer)) {
        return false;
      }
    }
    return fork.answersWaitingCall(seed);
  }

  private @Nullable Node<P, M> runOf(Node<P, M> fork) {
    Node<P, M> run = tree.runStartedFor(fork.key());
    return run != null && continues(run, fork) ? run : null;
  }

  /** A question or a regenerate may have been given the fork's id; its run is not the fork's. */
  private boolean continues(Node<P, M> run, Node<P, M> fork) {
    return run.facts().origin(Wire.REGENERATES) == null
        && !fork.key().equals(run.facts().origin(Wire.PARENT));
  }

  void linkRun(Place<P, M> place) {
    String trigger = any ? place.node.facts().origin(Wire.INPUT_MESSAGE_ID) : null;
    Place<P, M> fork = trigger == null ? null : layout.placeOf(tree.node(Kind.FORK, trigger));
    Place<P, M> original = fork == null ? null : fork.original;
    if (fork == null
        || original == null
        || (place.node.facts().isStarted() && !continues(place.node, fork.node))) {
      place.node.seed(null);
      return;
    }
    place.original = original;
    place.copyDepth = original.copyDepth + 1;
    place.parentId = original.parentId;
    place.askedAt = original.askedAt;
    original.addCopy(place);
    place.node.seed(
        new Node.Seed<>(
            original.node,
            original.node.revision(),
            fork.firstCopy,
            fork.node,
            true,
            fork.node.revision()));
  }
}
