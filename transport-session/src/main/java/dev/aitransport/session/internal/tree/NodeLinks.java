package dev.aitransport.session.internal.tree;

import dev.aitransport.session.RunStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's links in one {@link TreeLayout}. */
public final class NodeLinks<P, M> {
  final Node<P, M> node;
  final int index;
  @Nullable String parentId;
  @Nullable NodeLinks<P, M> parent;
  @Nullable Alternatives alternatives;
  @Nullable NodeLinks<P, M> replaced;

  /** The run that this fork, or this fork's run, copies. */
  @Nullable NodeLinks<P, M> original;

  /** The runs that forks of this one have started. */
  private List<NodeLinks<P, M>> copies = List.of();

  /** The serial of the question, edit or regenerate that this node is or answers. */
  String askedAt;

  /** Some fork names this run, so what the run holds decides whether that fork counts. */
  boolean forked;

  int unstartedForks;

  /** A fork that came when its question no longer stood. */
  boolean late;

  boolean firstCopy;
  int copyDepth;
  boolean superseded;
  String supersededAt = "";

  /** An input that was refused, or a fork whose run has taken over. */
  boolean retired;

  boolean branchesInside;

  NodeLinks(Node<P, M> node, int index) {
    this.node = node;
    this.index = index;
    this.askedAt = serial();
  }

  String serial() {
    return String.valueOf(node.facts().firstSerial());
  }

  void addCopy(NodeLinks<P, M> run) {
    copies = Stream.concat(copies.stream(), Stream.of(run)).toList();
  }

  /** Returns whether the run has gone on in a fork that an agent has started. */
  public boolean hasStartedCopy() {
    return superseded && !copies.isEmpty();
  }

  /** Returns whether a run that went on from this one in a fork was stopped before a serial. */
  boolean hasStoppedCopyBefore(String serial) {
    return copies.stream()
        .anyMatch(
            copy ->
                (copy.node.facts().status() == RunStatus.CANCELLED
                        && copy.node.facts().wasCutOffBefore(serial))
                    || copy.hasStoppedCopyBefore(serial));
  }

  /** Returns this run, then the run that it is a copy of, and so on. */
  public List<NodeLinks<P, M>> withOriginals() {
    List<NodeLinks<P, M>> chain = new ArrayList<>(1);
    for (NodeLinks<P, M> place = this; place != null; place = place.original) {
      chain.add(place);
    }
    return chain;
  }

  /** Returns this node, then its parent, and so on. */
  public List<NodeLinks<P, M>> withAncestors() {
    List<NodeLinks<P, M>> path = new ArrayList<>();
    for (NodeLinks<P, M> place = this; place != null; place = place.parent) {
      path.add(place);
    }
    return path;
  }

  public String askedAt() {
    return askedAt;
  }

  public boolean isRetired() {
    return retired;
  }

  public boolean isLate() {
    return late;
  }

  public @Nullable Alternatives alternatives() {
    return alternatives;
  }

  public Node<P, M> node() {
    return node;
  }

  public @Nullable String parentId() {
    return parentId;
  }

  public @Nullable NodeLinks<P, M> parent() {
    return parent;
  }

  public @Nullable NodeLinks<P, M> original() {
    return original;
  }

  public boolean isFirstCopy() {
    return firstCopy;
  }

  public boolean isSuperseded() {
    return superseded;
  }
}
