package dev.aitransport.session.internal.tree;

import dev.aitransport.session.ViewMessage;
import dev.aitransport.spi.CodecMessage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A node as one selection of branches shows it. */
public final class VisibleNode<P, M> {
  private final TreeLayout<P, M> layout;
  private final NodeLinks<P, M> place;
  private final Map<String, String> selection;

  /** The last message shown, if the rest was regenerated. */
  private @Nullable String cutAfter;

  private final Set<String> cutOff;

  private VisibleNode(
      TreeLayout<P, M> layout, NodeLinks<P, M> place, Map<String, String> selection) {
    this.layout = layout;
    this.place = place;
    this.selection = selection;
    this.cutOff = place.branchesInside ? findCut() : Set.of();
  }

  /** Returns the visible nodes in order. */
  public static <P, M> List<VisibleNode<P, M>> all(
      TreeLayout<P, M> layout, Map<String, String> selection) {
    List<VisibleNode<P, M>> visible = new ArrayList<>();
    List<@Nullable VisibleNode<P, M>> byIndex =
        new ArrayList<>(Collections.nCopies(layout.places().size(), null));
    for (NodeLinks<P, M> place : layout.places()) {
      VisibleNode<P, M> parent = place.parent == null ? null : byIndex.get(place.parent.index);
      boolean reachable =
          place.parent == null || (parent != null && !parent.cutOff.contains(place.parentId));
      boolean chosen =
          place.alternatives == null || place.alternatives.isChosen(place.node.key(), selection);
      if (reachable && chosen && !place.superseded && !place.retired) {
        VisibleNode<P, M> shown = new VisibleNode<>(layout, place, selection);
        byIndex.set(place.index, shown);
        visible.add(shown);
      }
    }
    return visible;
  }

  /** Returns the choices that make a node visible. */
  public static <P, M> Map<String, String> selectionFor(
      TreeLayout<P, M> layout, NodeLinks<P, M> node) {
    Map<String, String> selection = new HashMap<>();
    for (NodeLinks<P, M> place : node.withAncestors()) {
      if (place.alternatives != null && place.alternatives.options().size() > 1) {
        selection.put(place.alternatives.key(), place.node.key());
      }
      NodeLinks<P, M> parent = place.parent;
      if (parent != null && parent.branchesInside) {
        parent.node.messageIds().stream()
            .takeWhile(id -> !id.equals(place.parentId))
            .map(layout::answersTo)
            .filter(Objects::nonNull)
            .forEach(group -> selection.put(group.key(), Alternatives.REST_OF_RUN));
      }
    }
    return selection;
  }

  private Set<String> findCut() {
    Set<String> hidden = new HashSet<>();
    for (String id : place.node.messageIds()) {
      Alternatives next = branchAfter(id);
      if (cutAfter != null) {
        hidden.add(id);
      } else if (next != null && !next.isChosen(Alternatives.REST_OF_RUN, selection)) {
        cutAfter = id;
      }
    }
    return hidden;
  }

  private @Nullable Alternatives branchAfter(String messageId) {
    Alternatives next = place.branchesInside ? layout.answersTo(messageId) : null;
    return next != null && next.options().get(0).equals(Alternatives.REST_OF_RUN) ? next : null;
  }

  /** Adds the visible messages to a list. */
  public void addMessagesTo(List<ViewMessage<M>> target) {
    Node<P, M> node = place.node;
    String runId = node.kind() == Node.Kind.RUN ? node.key() : null;
    Alternatives group = place.alternatives;
    String current = null;
    for (CodecMessage<M> message : node.messages()) {
      if (cutOff.contains(message.id())) {
        continue;
      }
      if (current != null && !current.equals(message.id())) {
        group = branchAfter(current);
      }
      current = message.id();
      target.add(
          new ViewMessage<>(
              current,
              message.message(),
              runId,
              node.facts().clientIdOf(current),
              group == null ? 0 : group.chosen(selection),
              group == null ? 1 : group.options().size()));
    }
  }

  List<CodecMessage<M>> messages() {
    return place.node.messages().stream()
        .filter(message -> !cutOff.contains(message.id()))
        .toList();
  }

  public NodeLinks<P, M> place() {
    return place;
  }

  public boolean contains(String messageId) {
    return !cutOff.contains(messageId)
        && place.node.messages().stream().anyMatch(message -> message.id().equals(messageId));
  }

  /** Returns the id of the message before one of this node's, in the node or above it. */
  public @Nullable String idBefore(String messageId) {
    String previous = place.parentId;
    for (CodecMessage<M> message : place.node.messages()) {
      if (message.id().equals(messageId)) {
        break;
      }
      previous = message.id();
    }
    return previous;
  }

  /** Returns the alternatives to one of this node's messages, if it has any. */
  public @Nullable Alternatives alternativesTo(String messageId) {
    String previous = idBefore(messageId);
    return previous == null || previous.equals(place.parentId)
        ? place.alternatives
        : branchAfter(previous);
  }

  public @Nullable Alternatives alternatives() {
    return place.alternatives;
  }

  public Node<P, M> node() {
    return place.node;
  }

  public @Nullable String parentId() {
    return place.parentId;
  }
}
