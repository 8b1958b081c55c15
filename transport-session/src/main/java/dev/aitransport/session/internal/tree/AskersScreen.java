package dev.aitransport.session.internal.tree;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Works out what the asker of a run sees above it. That is more than its ancestors: a view also
 * shows what was asked at the same time, or while the asker was away.
 */
final class AskersScreen<P, M> {
  private final TreeLayout<P, M> layout;
  private final NodeLinks<P, M> run;
  private final Set<NodeLinks<P, M>> path;

  /** The question or regenerate that asked for the run, if there is one. */
  private final Headers request;

  AskersScreen(Tree<P, M> tree, NodeLinks<P, M> run) {
    this.layout = tree.layout();
    this.run = run;
    this.path = new HashSet<>(run.withAncestors());
    List<NodeLinks<P, M>> copied = run.withOriginals();
    String trigger =
        String.valueOf(
            copied.get(copied.size() - 1).node.facts().origin(WireNames.INPUT_MESSAGE_ID));
    Node<P, M> question = tree.node(Kind.INPUT, trigger);
    LatestVersion regenerate = tree.inputs().regenerate(trigger);
    this.request =
        question != null
            ? question.facts().origin()
            : regenerate != null ? regenerate.extras().transport() : Headers.EMPTY;
  }

  /** A node, and those of its messages that show. */
  record Entry<P, M>(NodeLinks<P, M> place, List<CodecMessage<M>> messages) {}

  /**
   * Returns the turns before the run's own, and then that one, without the run itself. A turn is a
   * question and its answer, which a view may show apart, or a reply that nobody asked for.
   */
  List<List<Entry<P, M>>> turns() {
    Map<NodeLinks<P, M>, VisibleNode<P, M>> visible = new HashMap<>();
    VisibleNode.all(layout, ShownBranches.read(layout, request, run))
        .forEach(shown -> visible.put(shown.place(), shown));
    hideRivalsOfForkedAncestors(visible);
    NodeLinks<P, M> replaced = layout.placeOfMessage(request.get(WireNames.REGENERATES));
    int end = replaced == null ? Integer.MAX_VALUE : replaced.index;
    List<List<Entry<P, M>>> turns = new ArrayList<>();
    Map<NodeLinks<P, M>, List<Entry<P, M>>> turnOf = new HashMap<>();
    for (NodeLinks<P, M> place : layout.places()) {
      VisibleNode<P, M> shown = visible.get(place);
      if (!path.contains(place) && (shown == null || !isBeside(place))) {
        continue;
      }
      List<Entry<P, M>> turn = continuesParent(place) ? turnOf.get(place.parent) : null;
      if (turn == null) {
        turn = new ArrayList<>(2);
        if (path.contains(place) || (!continuesParent(place) && place.index < end)) {
          turns.add(turn);
        }
      }
      turnOf.put(place, turn);
      if (place != run) {
        turn.add(new Entry<>(place, shown == null ? place.node.messages() : shown.messages()));
      }
    }
    List<Entry<P, M>> own = requireNonNull(turnOf.get(run));
    turns.removeIf(turn -> turn == own);
    turns.add(own);
    return turns;
  }

  /** A run that a fork has hidden cannot be selected, so another answer may show in its place. */
  private void hideRivalsOfForkedAncestors(Map<NodeLinks<P, M>, VisibleNode<P, M>> visible) {
    Set<@Nullable String> answered = new HashSet<>();
    path.stream().filter(NodeLinks::isSuperseded).forEach(place -> answered.add(place.parentId));
    Set<NodeLinks<P, M>> hidden = new HashSet<>();
    for (NodeLinks<P, M> place :
        answered.isEmpty() ? List.<NodeLinks<P, M>>of() : layout.places()) {
      boolean rival = place.node.kind() != Kind.INPUT && answered.contains(place.parentId);
      if (!path.contains(place) && (rival || hidden.contains(place.parent))) {
        hidden.add(place);
      }
    }
    visible.keySet().removeAll(hidden);
  }

  /** Returns whether a visible node that is no ancestor was there when the run was asked for. */
  private boolean isBeside(NodeLinks<P, M> place) {
    return place.askedAt.compareTo(run.askedAt) <= 0
        && place.withOriginals().stream().noneMatch(path::contains);
  }

  private boolean continuesParent(NodeLinks<P, M> place) {
    NodeLinks<P, M> parent = place.parent;
    return place.node.kind() != Kind.INPUT
        && parent != null
        && (parent.node.kind() == Kind.INPUT
            || place.original != null
            || place.node.facts().origin(WireNames.INPUT_MESSAGE_ID) != null);
  }
}
