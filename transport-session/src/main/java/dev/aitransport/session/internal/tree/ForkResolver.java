package dev.aitransport.session.internal.tree;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides, while a {@link TreeLayout} is made, which forks count, and which of those hide their
 * run.
 */
final class ForkResolver<P, M> {
  private static final int MAX_COPY_DEPTH = 256;

  /** Each holds a copy of its run, for the price of one small message. */
  private static final int MAX_UNSTARTED = 16;

  /** Each costs a fold of the run. */
  private static final int MAX_EARLIER_STATES = 8;

  private final Tree<P, M> tree;
  private final TreeLayout<P, M> layout;
  private final Deque<Retired<P, M>> retired = new ArrayDeque<>(0);
  private boolean any;

  private record Retired<P, M>(Node<P, M> fork, NodeLinks<P, M> original) {}

  ForkResolver(Tree<P, M> tree, TreeLayout<P, M> layout) {
    this.tree = tree;
    this.layout = layout;
  }

  boolean exist() {
    return any;
  }

  void linkFork(NodeLinks<P, M> place) {
    Node<P, M> fork = place.node;
    NodeLinks<P, M> original =
        layout.placeOf(tree.run(String.valueOf(fork.facts().origin(WireNames.SUPERSEDES))));
    place.retired = true;
    if (original == null || original.copyDepth >= MAX_COPY_DEPTH || layout.hasMessage(fork.key())) {
      fork.seed(null);
      return;
    }
    original.forked = true;
    any = true;
    Node<P, M> run = runOf(fork);
    Node.Seed<P, M> seed =
        run == null ? seedOfUnstarted(place, original) : seedOf(fork, run, original);
    fork.seed(seed);
    if (seed == null || run != null) {
      retired.addFirst(new Retired<>(fork, original));
      if (retired.size() > MAX_UNSTARTED) {
        retired.removeLast();
      }
    }
    if (seed == null) {
      return;
    }
    place.retired = run != null;
    place.original = original;
    place.firstCopy = seed.first();
    place.parentId = original.parentId;
    place.askedAt = original.askedAt;
    original.unstartedForks += run == null ? 1 : 0;
    if (seed.before() == null && !original.superseded) {
      original.superseded = true;
      original.supersededAt = place.serial();
    }
  }

  private Node.@Nullable Seed<P, M> seedOfUnstarted(
      NodeLinks<P, M> place, NodeLinks<P, M> original) {
    Node<P, M> fork = place.node;
    NodeState facts = original.node.facts();
    List<LatestVersion> inputs = fork.log().stream().filter(fork::shows).toList();
    place.late =
        facts.status() == RunStatus.CANCELLED || layout.refusesAnswerAt(original, place.serial());
    if (place.late
        || original.unstartedForks >= MAX_UNSTARTED
        || inputs.stream().anyMatch(facts::refuses)
        || !inputs.stream().allMatch(original.node::allowsAnswer)) {
      return null;
    }
    List<Node.Seed<P, M>> seeds = seeds(fork, original);
    // Nothing waits in a run that has ended, whatever state it left its calls in.
    return fork.firstThatAnswers(facts.status().isEnded() ? seeds.subList(1, seeds.size()) : seeds);
  }

  /** An agent's start is its word that the fork was good, whatever has happened since. */
  private Node.@Nullable Seed<P, M> seedOf(
      Node<P, M> fork, Node<P, M> run, NodeLinks<P, M> original) {
    List<Node.Seed<P, M>> seeds = seeds(fork, original);
    boolean vouchedFor =
        tree.rules().trust().listsAgents()
            || Objects.equals(run.starter(), original.node.starter());
    // Release 0.1.0 and JavaScript agents always go on in place of the run.
    boolean inPlace = run.facts().writer().heartbeatMillis() == 0 || seeds.size() == 1;
    Node.Seed<P, M> answering = vouchedFor && inPlace ? null : fork.firstThatAnswers(seeds);
    return answering == null && vouchedFor ? seeds.get(0) : answering;
  }

  /**
   * Returns the run as it is, and then as it was before each answer. If another device has answered
   * the call in the run itself, the fork starts from one of those, and becomes a branch beside it.
   */
  private List<Node.Seed<P, M>> seeds(Node<P, M> fork, NodeLinks<P, M> original) {
    Node<P, M> run = original.node;
    NodeState facts = run.facts();
    boolean first = !original.superseded && (!facts.status().isEnded() || facts.wasStoppedIdle());
    List<Node.Seed<P, M>> seeds = new ArrayList<>();
    seeds.add(new Node.Seed<>(run, run.revision(), first, null, fork, false, 0));
    run.log().stream()
        .filter(message -> facts.isAnswer(message) && run.shows(message))
        .map(LatestVersion::serial)
        .filter(serial -> serial.compareTo(String.valueOf(fork.facts().firstSerial())) < 0)
        .sorted(Comparator.reverseOrder())
        .limit(MAX_EARLIER_STATES)
        .forEach(
            answer ->
                seeds.add(new Node.Seed<>(run, run.revision(), false, answer, fork, false, 0)));
    return seeds;
  }

  /**
   * A fork's sender may ask again, after one of its copies, before the fork is refused or its run
   * has started.
   */
  @Nullable NodeLinks<P, M> originalOfCopy(String messageId) {
    return retired.stream()
        .filter(one -> one.fork().copyIds(one.original().node).contains(messageId))
        .map(Retired::original)
        .findFirst()
        .orElse(null);
  }

  private @Nullable Node<P, M> runOf(Node<P, M> fork) {
    Node<P, M> run = tree.runStartedFor(fork.key());
    return run != null && continues(run, fork) ? run : null;
  }

  /** A question or a regenerate may have been given the fork's id; its run is not the fork's. */
  private boolean continues(Node<P, M> run, Node<P, M> fork) {
    return run.facts().origin(WireNames.REGENERATES) == null
        && !fork.key().equals(run.facts().origin(WireNames.PARENT));
  }

  void linkRun(NodeLinks<P, M> place) {
    String trigger = any ? place.node.facts().origin(WireNames.INPUT_MESSAGE_ID) : null;
    NodeLinks<P, M> fork = trigger == null ? null : layout.placeOf(tree.node(Kind.FORK, trigger));
    NodeLinks<P, M> original = fork == null ? null : fork.original;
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
            fork.node.copiedBefore(),
            fork.node,
            true,
            fork.node.revision()));
  }
}
