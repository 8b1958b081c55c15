package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a cancel may know a run by. The caller of each factory holds the conversation's lock.
 *
 * @param runIds its id, and those of the runs that it was forked from, which a stale tab would name
 * @param since the serial after which a cancel applies
 */
record StopTarget(
    String runId, Set<String> runIds, Set<String> inputIds, @Nullable String owner, String since) {

  static <P, M> StopTarget of(Tree<P, M> tree, NodeLinks<P, M> place) {
    NodeState facts = place.node().facts();
    Set<String> runIds = new HashSet<>();
    Set<String> inputIds = new HashSet<>();
    for (NodeLinks<P, M> run : place.withOriginals()) {
      runIds.add(run.node().key());
      for (NodeState.Opening opening : run.node().facts().openings()) {
        LatestVersion message = tree.message(opening.serial());
        inputIds.add(message == null ? null : message.header(WireNames.INPUT_MESSAGE_ID));
      }
    }
    return new StopTarget(
        place.node().key(), runIds, inputIds, facts.clientId(), triggerSerial(tree, place));
  }

  /** For a run of this process, which memory limits may have taken out of the tree. */
  static <P, M> StopTarget of(Tree<P, M> tree, OpenedRun opened) {
    RunHeaders headers = opened.headers();
    NodeLinks<P, M> place = tree.layout().placeOf(tree.run(headers.runId()));
    if (place != null && place.node().facts().isStarted()) {
      StopTarget known = of(tree, place);
      return new StopTarget(
          known.runId(), known.runIds(), known.inputIds(), known.owner(), opened.since());
    }
    return new StopTarget(
        headers.runId(),
        Set.of(headers.runId()),
        Set.of(headers.trigger().getOrDefault(WireNames.INPUT_MESSAGE_ID, "")),
        headers.clientId(),
        opened.since());
  }

  /** Returns the serial of the first input for which the run was last started or resumed. */
  private static <P, M> String triggerSerial(Tree<P, M> tree, NodeLinks<P, M> place) {
    NodeState facts = place.node().facts();
    if (facts.openings().size() > 1) {
      String resumed = facts.openings().get(facts.openings().size() - 1).serial();
      String before = facts.openings().get(facts.openings().size() - 2).serial();
      return place.node().log().stream()
          .filter(message -> facts.isAnswer(message) && place.node().shows(message))
          .map(LatestVersion::serial)
          .filter(serial -> serial.compareTo(before) > 0 && serial.compareTo(resumed) < 0)
          .findFirst()
          .orElse(resumed);
    }
    Node<P, M> fork =
        tree.node(Node.Kind.FORK, String.valueOf(facts.origin(WireNames.INPUT_MESSAGE_ID)));
    return fork == null || place.original() == null
        ? place.askedAt()
        : String.valueOf(fork.facts().firstSerial());
  }
}
