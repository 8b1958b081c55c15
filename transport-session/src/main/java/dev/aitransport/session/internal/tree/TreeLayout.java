package dev.aitransport.session.internal.tree;

import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Parents, siblings and forks, worked out from the nodes alone. A link can only point to an earlier
 * node, so no header can make a cycle.
 */
public final class TreeLayout<P, M> {
  private final Tree<P, M> tree;
  private final List<NodeLinks<P, M>> places;
  private final Map<Node<?, ?>, NodeLinks<P, M>> byNode;
  private final Map<String, NodeLinks<P, M>> byMessageId;
  private final Map<String, Alternatives> alternatives;
  private final ForkResolver<P, M> forks;

  /** The serials of questions and edits, in order. */
  private final List<String> questions = new ArrayList<>();

  TreeLayout(Tree<P, M> tree, List<Node<P, M>> nodes) {
    this.tree = tree;
    forks = new ForkResolver<>(tree, this);
    places = new ArrayList<>(nodes.size());
    byNode = new HashMap<>(2 * nodes.size());
    byMessageId = new HashMap<>(2 * nodes.size());
    alternatives = new HashMap<>(2 * nodes.size());
    for (Node<P, M> node : nodes) {
      NodeState facts = node.facts();
      if (node.kind() == Kind.RUN ? facts.firstSerial() != null : !facts.messageIds().isEmpty()) {
        link(new NodeLinks<>(node, places.size()));
      }
    }
    for (NodeLinks<P, M> place : places) {
      if (!place.superseded && !place.retired) {
        group(place);
      }
    }
  }

  private void link(NodeLinks<P, M> place) {
    Node<P, M> node = place.node;
    place.parentId = node.facts().origin(WireNames.PARENT);
    if (node.kind() == Kind.FORK) {
      forks.linkFork(place);
    } else if (node.kind() == Kind.RUN) {
      place.askedAt = askedAt(place);
      forks.linkRun(place);
    }
    place.parent = parentOf(place);
    linkReplaced(place);
    places.add(place);
    byNode.put(node, place);
    if (place.retired) {
      return;
    }
    if (node.kind() == Kind.INPUT) {
      questions.add(place.serial());
    }
    for (String id : node.messageIds()) {
      // An earlier run can be given a later message, so the node's position does not decide.
      byMessageId.merge(id, place, (a, b) -> broughtFirst(id, a, b));
    }
  }

  private NodeLinks<P, M> broughtFirst(String id, NodeLinks<P, M> a, NodeLinks<P, M> b) {
    return a.node.facts().serialOf(id).compareTo(b.node.facts().serialOf(id)) <= 0 ? a : b;
  }

  private String askedAt(NodeLinks<P, M> run) {
    String trigger = run.node.facts().origin(WireNames.INPUT_MESSAGE_ID);
    NodeLinks<P, M> question = trigger == null ? null : placeOf(tree.node(Kind.INPUT, trigger));
    LatestVersion regenerate = trigger == null ? null : tree.inputs().regenerate(trigger);
    return question != null
        ? question.serial()
        : regenerate != null ? regenerate.serial() : run.serial();
  }

  private @Nullable NodeLinks<P, M> parentOf(NodeLinks<P, M> place) {
    String parentId = place.parentId;
    NodeLinks<P, M> parent = byMessageId.get(parentId);
    if (parent == null && parentId != null && place.node.kind() == Kind.INPUT) {
      parent = forks.originalOfCopy(parentId);
    }
    // A tab that missed a fork asks after the run that the fork has hidden.
    return parent != null && parent.superseded && place.node.kind() == Kind.INPUT
        ? parent.parent
        : parent;
  }

  /** Only the older turn wire replaces messages, and there only a client's own. */
  private void linkReplaced(NodeLinks<P, M> place) {
    NodeState facts = place.node.facts();
    String replacedId = place.node.kind() == Kind.FORK ? null : facts.origin(WireNames.REPLACES);
    NodeLinks<P, M> replaced = replacedId == null ? null : byMessageId.get(replacedId);
    if (replacedId == null || replaced == null || replaced.node.kind() != place.node.kind()) {
      return;
    }
    if (place.node.kind() == Kind.INPUT
        && !Objects.equals(place.node.starter(), replaced.node.starter())) {
      place.retired = true;
      return;
    }
    place.replaced = replaced;
    place.parentId = replaced.parentId;
    place.parent = replaced.parent;
    if (facts.origin(WireNames.TAKES_ID) != null) {
      byMessageId.put(replacedId, place);
    }
  }

  /**
   * Returns the serial after which a run takes no answer: the next question, edit or regenerate.
   */
  public @Nullable String closedAt(NodeLinks<P, M> run) {
    if (tree.rules().keepSuspendedRuns()) {
      return null;
    }
    int found = Collections.binarySearch(questions, run.askedAt);
    int next = found < 0 ? -found - 1 : found + 1;
    String question = next < questions.size() ? questions.get(next) : null;
    String regenerate = tree.inputs().firstRegenerateAfter(run.askedAt);
    return question == null || (regenerate != null && regenerate.compareTo(question) < 0)
        ? regenerate
        : question;
  }

  /** Returns whether an answer with this serial came when the run's question no longer stood. */
  public boolean refusesAnswerAt(NodeLinks<P, M> run, String serial) {
    String closedAt = closedAt(run);
    return !tree.rules().keepSuspendedRuns()
        && ((closedAt != null && closedAt.compareTo(serial) < 0)
            || run.node.facts().wasCutOffBefore(serial)
            || run.hasStoppedCopyBefore(serial));
  }

  /**
   * As {@link #refusesAnswerAt}, for an answer that is no fork, which a fork before it displaces.
   */
  public boolean refusesAnswerInRunAt(NodeLinks<P, M> run, String serial) {
    boolean displaced = run.superseded && run.supersededAt.compareTo(serial) < 0;
    return refusesAnswerAt(run, serial) || (displaced && !tree.rules().keepSuspendedRuns());
  }

  /** Returns whether an answer would be refused if it were sent now. */
  public boolean refusesAnswerNow(NodeLinks<P, M> run) {
    return refusesAnswerAt(run, PendingInputs.AFTER_ALL);
  }

  /** Returns whether a newer question has been taken up, whose prompt had this run's calls fail. */
  public boolean isOvertaken(NodeLinks<P, M> run) {
    String closedAt = closedAt(run);
    return closedAt != null
        && places.stream()
            .anyMatch(
                other ->
                    other.node.facts().isStarted()
                        && other.node.facts().origin(WireNames.INPUT_MESSAGE_ID) != null
                        && other.askedAt.compareTo(closedAt) >= 0);
  }

  private void group(NodeLinks<P, M> place) {
    Alternatives group = alternatives.computeIfAbsent(groupKey(place), Alternatives::new);
    NodeLinks<P, M> parent = place.parent;
    if (parent != null
        && regeneratesInside(place, parent)
        && !group.options().contains(Alternatives.REST_OF_RUN)) {
      group.options().add(0, Alternatives.REST_OF_RUN);
      parent.branchesInside = true;
    }
    group.options().add(place.node.key());
    place.alternatives = group;
  }

  private String groupKey(NodeLinks<P, M> place) {
    if (place.replaced != null && place.replaced.alternatives != null) {
      return place.replaced.alternatives.key();
    }
    if (place.node.kind() == Kind.INPUT) {
      return editsKey(place);
    }
    return place.parentId == null
        ? Alternatives.keyOfRun(place.node.key())
        : Alternatives.keyOfAnswersTo(place.parentId);
  }

  private boolean regeneratesInside(NodeLinks<P, M> place, NodeLinks<P, M> parent) {
    NodeLinks<P, M> first = place;
    while (first.original != null) {
      first = first.original;
    }
    String replaced = first.node.facts().origin(WireNames.REGENERATES);
    return replaced != null
        && parent.node.kind() != Kind.INPUT
        && byMessageId.get(replaced) == parent;
  }

  private String editsKey(NodeLinks<P, M> place) {
    String edited = place.node.facts().origin(WireNames.FORK_OF);
    if (edited == null) {
      return Alternatives.keyOfEditsOf(place.node.key());
    }
    NodeLinks<P, M> earlier = placeOf(tree.node(Kind.INPUT, edited));
    if (earlier == null) {
      return Alternatives.keyOfEditsOf(edited);
    }
    Alternatives group = earlier.alternatives;
    return group != null && Objects.equals(earlier.parentId, place.parentId)
        ? group.key()
        : Alternatives.keyOfEditsOf(place.node.key());
  }

  /** Returns whether a fork depends on this node's content. */
  boolean isCopied(Node<P, M> node) {
    NodeLinks<P, M> place = forks.exist() ? byNode.get(node) : null;
    return place != null && place.forked;
  }

  public @Nullable NodeLinks<P, M> placeOf(@Nullable Node<?, ?> node) {
    return node == null ? null : byNode.get(node);
  }

  public boolean hasMessage(String messageId) {
    return byMessageId.containsKey(messageId);
  }

  public @Nullable NodeLinks<P, M> placeOfMessage(@Nullable String messageId) {
    return byMessageId.get(messageId);
  }

  public List<NodeLinks<P, M>> places() {
    return places;
  }

  /** Returns the runs that no fork has replaced, oldest first. */
  public List<Node<P, M>> runs() {
    return places.stream()
        .filter(place -> place.node.kind() == Kind.RUN && !place.superseded)
        .map(NodeLinks::node)
        .toList();
  }

  @Nullable Alternatives answersTo(String messageId) {
    return alternatives.get(Alternatives.keyOfAnswersTo(messageId));
  }
}
