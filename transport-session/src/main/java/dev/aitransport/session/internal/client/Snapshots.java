package dev.aitransport.session.internal.client;

import dev.aitransport.session.ViewMessage;
import dev.aitransport.session.internal.tree.Alternatives;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.session.internal.tree.ShownBranches;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.session.internal.tree.TreeLayout;
import dev.aitransport.session.internal.tree.VisibleNode;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.TransportException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * A view's selection and its immutable lists of messages. While a stream grows, each new list
 * shares everything before that stream's node with the last. The conversation's lock guards it.
 */
final class Snapshots<P, M> {
  private final Tree<P, M> tree;
  private final Map<String, String> selection = new HashMap<>();
  private List<VisibleNode<P, M>> shown = List.of();

  /** Every message as of the last full build, and where each node's begin. */
  private List<ViewMessage<M>> built = List.of();

  private int[] offsets = new int[0];
  private @Nullable List<ViewMessage<M>> current;
  private @Nullable TreeLayout<P, M> layout;
  private int firstGrown;

  Snapshots(Tree<P, M> tree) {
    this.tree = tree;
  }

  List<ViewMessage<M>> current() {
    shown();
    if (current == null) {
      List<ViewMessage<M>> tail = new ArrayList<>(2);
      for (int i = firstGrown; i < shown.size(); i++) {
        shown.get(i).addMessagesTo(tail);
      }
      current = new Joined<>(built, offsets[firstGrown], tail);
    }
    return current;
  }

  List<VisibleNode<P, M>> shown() {
    if (!tree.hasLayout(layout)) {
      TreeLayout<P, M> latest = tree.layout();
      shown = VisibleNode.all(latest, selection);
      List<ViewMessage<M>> all = new ArrayList<>(shown.size());
      offsets = new int[shown.size()];
      for (int i = 0; i < offsets.length; i++) {
        offsets[i] = all.size();
        shown.get(i).addMessagesTo(all);
      }
      built = all;
      current = Collections.unmodifiableList(all);
      firstGrown = shown.size();
      layout = latest;
    }
    return shown;
  }

  /** Returns false if the growth is known not to show. */
  boolean grew(Node<?, ?> node) {
    if (!tree.hasLayout(layout)) {
      return true;
    }
    for (int i = shown.size() - 1; i >= 0; i--) {
      if (shown.get(i).node() == node) {
        firstGrown = Math.min(firstGrown, i);
        current = null;
        return true;
      }
    }
    return false;
  }

  /** Chooses an option of a group of alternatives, or with null whichever is newest. */
  void select(String group, @Nullable String option) {
    if (option == null) {
      selection.remove(group);
    } else {
      selection.put(group, option);
    }
    layout = null;
  }

  /** Chooses the branches that lead to a message, unless it shows already. */
  void reveal(String messageId) {
    NodeLinks<P, M> place = tree.layout().placeOfMessage(messageId);
    if (place != null && shown().stream().noneMatch(node -> node.place() == place)) {
      VisibleNode.selectionFor(tree.layout(), place).forEach(this::select);
    }
  }

  /** Keeps showing the present version of a question, whatever edits follow. */
  void pinVersionOf(String messageId) {
    for (VisibleNode<P, M> node : shown()) {
      Alternatives versions = node.node().kind() == Node.Kind.INPUT ? node.alternatives() : null;
      if (versions != null && versions.options().contains(messageId)) {
        select(versions.key(), node.node().key());
        return;
      }
    }
  }

  VisibleNode<P, M> require(String messageId) {
    List<VisibleNode<P, M>> nodes = shown();
    for (int i = nodes.size() - 1; i >= 0; i--) {
      if (nodes.get(i).contains(messageId)) {
        return nodes.get(i);
      }
    }
    throw new TransportException(
        TransportException.INVALID_ARGUMENT,
        "The view shows no message with the id " + messageId + "; use an id from snapshot()");
  }

  /**
   * Returns whether what shows hangs from several messages that are not loaded. Some of it may then
   * be on another branch, which only older history can tell.
   */
  boolean mayMixBranches() {
    return shown().stream()
            .filter(node -> node.place().parent() == null)
            .filter(node -> node.parentId() != null || !node.node().messages().isEmpty())
            .map(VisibleNode::parentId)
            .distinct()
            .count()
        > 1;
  }

  /** Returns the headers that tell the agent what shows beside a new input's ancestors. */
  Headers describe(@Nullable String parentId, @Nullable NodeLinks<P, M> replaced) {
    return ShownBranches.describe(tree.layout(), selection, parentId, replaced);
  }

  @Nullable String lastId() {
    List<ViewMessage<M>> messages = current();
    return messages.isEmpty() ? null : messages.get(messages.size() - 1).id();
  }

  private static final class Joined<T> extends AbstractList<T> implements RandomAccess {
    private final List<T> head;
    private final int headSize;
    private final List<T> tail;

    Joined(List<T> head, int headSize, List<T> tail) {
      this.head = head;
      this.headSize = headSize;
      this.tail = tail;
    }

    @Override
    public T get(int index) {
      return index < headSize ? head.get(index) : tail.get(index - headSize);
    }

    @Override
    public int size() {
      return headSize + tail.size();
    }
  }
}
