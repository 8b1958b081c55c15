package dev.aitransport.session.internal.tree;

import org.jspecify.annotations.Nullable;

/** A node's links in one {@link Layout}. */
public final class Place<P, M> {
  final Node<P, M> node;
  final int index;
  @Nullable String parentId;
  @Nullable Place<P, M> parent;
  @Nullable Alternatives alternatives;
  @Nullable Place<P, M> replaced;

  /** The run that this fork, or this fork's run, copies. */
  @Nullable Place<P, M> original;

  boolean firstCopy;
  int copyDepth;
  boolean superseded;

  /** A fork that was refused, or whose run has taken over. */
  boolean retired;

  boolean branchesInside;

  Place(Node<P, M> node, int index) {
    this.node = node;
    this.index = index;
  }

  public Node<P, M> node() {
    return node;
  }

  public @Nullable String parentId() {
    return parentId;
  }

  public @Nullable Place<P, M> parent() {
    return parent;
  }

  public @Nullable Place<P, M> original() {
    return original;
  }

  public boolean isFirstCopy() {
    return firstCopy;
  }

  public boolean isSuperseded() {
    return superseded;
  }
}
