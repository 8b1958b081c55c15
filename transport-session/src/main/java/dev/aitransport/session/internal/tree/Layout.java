package dev.aitransport.session.internal.tree;

import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.spi.internal.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Parents, siblings and forks, worked out from the nodes alone. A link can only point to an earlier
 * node, so no header can make a cycle.
 */
public final class Layout<P, M> {
  private static final int MAX_COPY_DEPTH = 256;

  private final Tree<P, M> tree;
  private final List<Place<P, M>> places;
  private final Map<Node<?, ?>, Place<P, M>> byNode;
  private final Map<String, Place<P, M>> byMessageId;
  private final Map<String, Alternatives> alternatives;
  private boolean hasForks;

  Layout(Tree<P, M> tree, List<Node<P, M>> nodes) {
    this.tree = tree;
    places = new ArrayList<>(nodes.size());
    byNode = new HashMap<>(2 * nodes.size());
    byMessageId = new HashMap<>(2 * nodes.size());
    alternatives = new HashMap<>(2 * nodes.size());
    for (Node<P, M> node : nodes) {
      Facts facts = node.facts();
      if (node.kind() == Kind.RUN ? facts.firstSerial() != null : !facts.messageIds().isEmpty()) {
        link(new Place<>(node, places.size()));
      }
    }
    for (Place<P, M> place : places) {
      if (!place.superseded && !place.retired) {
        group(place);
      }
    }
  }

  private void link(Place<P, M> place) {
    Node<P, M> node = place.node;
    place.parentId = node.facts().origin(Wire.PARENT);
    if (node.kind() == Kind.FORK) {
      linkFork(place);
    } else if (node.kind() == Kind.RUN) {
      linkRun(place);
    }
    String replacedId = node.facts().origin(Wire.REPLACES);
    Place<P, M> replaced = replacedId == null ? null : byMessageId.get(replacedId);
    if (replaced != null && replaced.node.kind() == node.kind()) {
      place.replaced = replaced;
      place.parentId = replaced.parentId;
    }
    place.parent =
        place.replaced != null
            ? place.replaced.parent
            : place.parentId == null ? null : byMessageId.get(place.parentId);
    if (replacedId != null
        && place.replaced != null
        && node.facts().origin(Wire.TAKES_ID) != null) {
      byMessageId.put(replacedId, place);
    }
    places.add(place);
    byNode.put(node, place);
    if (!place.retired) {
      node.messageIds().forEach(id -> byMessageId.putIfAbsent(id, place));
    }
  }

  private void linkFork(Place<P, M> place) {
    Node<P, M> fork = place.node;
    Place<P, M> original = placeOf(tree.run(String.valueOf(fork.facts().origin(Wire.SUPERSEDES))));
    boolean hasRun = tree.runStartedFor(fork.key()) != null;
    boolean valid =
        original != null
            && original.copyDepth < MAX_COPY_DEPTH
            && (hasRun
                || fork.log().stream().filter(fork::shows).allMatch(original.node::allowsAnswer));
    place.retired = hasRun || !valid;
    if (original == null || !valid) {
      fork.seed(null);
      return;
    }
    place.original = original;
    place.firstCopy = !original.superseded && !original.node.facts().status().isEnded();
    place.parentId = original.parentId;
    original.superseded = true;
    hasForks = true;
    fork.seed(new Node.Seed<>(original.node, original.node.revision(), place.firstCopy, null, 0));
  }

  private void linkRun(Place<P, M> place) {
    String trigger = hasForks ? place.node.facts().origin(Wire.INPUT_MESSAGE_ID) : null;
    Place<P, M> fork = trigger == null ? null : placeOf(tree.node(Kind.FORK, trigger));
    Place<P, M> original = fork == null ? null : fork.original;
    if (fork == null || original == null) {
      place.node.seed(null);
      return;
    }
    place.original = original;
    place.copyDepth = original.copyDepth + 1;
    place.parentId = original.parentId;
    place.node.seed(
        new Node.Seed<>(
            original.node,
            original.node.revision(),
            fork.firstCopy,
            fork.node,
            fork.node.revision()));
  }

  private void group(Place<P, M> place) {
    Alternatives group = alternatives.computeIfAbsent(groupKey(place), Alternatives::new);
    Place<P, M> parent = place.parent;
    if (parent != null
        && regeneratesInside(place, parent)
        && !group.options().contains(Alternatives.REST_OF_RUN)) {
      group.options().add(0, Alternatives.REST_OF_RUN);
      parent.branchesInside = true;
    }
    group.options().add(place.node.key());
    place.alternatives = group;
  }

  private String groupKey(Place<P, M> place) {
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

  private boolean regeneratesInside(Place<P, M> place, Place<P, M> parent) {
    Place<P, M> first = place;
    while (first.original != null) {
      first = first.original;
    }
    String replaced = first.node.facts().origin(Wire.REGENERATES);
    return replaced != null
        && parent.node.kind() != Kind.INPUT
        && byMessageId.get(replaced) == parent;
  }

  private String editsKey(Place<P, M> place) {
    String edited = place.node.facts().origin(Wire.FORK_OF);
    if (edited == null) {
      return Alternatives.keyOfEditsOf(place.node.key());
    }
    Place<P, M> earlier = placeOf(tree.node(Kind.INPUT, edited));
    if (earlier == null) {
      return Alternatives.keyOfEditsOf(edited);
    }
    Alternatives group = earlier.alternatives;
    return group != null && Objects.equals(earlier.parentId, place.parentId)
        ? group.key()
        : Alternatives.keyOfEditsOf(place.node.key());
  }

  /** Returns whether a fork shows this node's content too. */
  boolean isCopied(Node<P, M> node) {
    Place<P, M> place = hasForks ? byNode.get(node) : null;
    return place != null && place.superseded;
  }

  public @Nullable Place<P, M> placeOf(@Nullable Node<?, ?> node) {
    return node == null ? null : byNode.get(node);
  }

  public boolean hasMessage(String messageId) {
    return byMessageId.containsKey(messageId);
  }

  public List<Place<P, M>> places() {
    return places;
  }

  /** Returns the runs that no fork has replaced, oldest first. */
  public List<Node<P, M>> runs() {
    return places.stream()
        .filter(place -> place.node.kind() == Kind.RUN && !place.superseded)
        .map(Place::node)
        .toList();
  }

  @Nullable Alternatives answersTo(String messageId) {
    return alternatives.get(Alternatives.keyOfAnswersTo(messageId));
  }
}
