package dev.aitransport.session.internal;

import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;

/** Observes a conversation from under its lock, so it must only take notes. */
public interface ConversationWatcher {
  /** The channel gave this, live or from history, and it may not be in the tree yet. */
  default void received(WireMessage message) {}

  /** A live edit of this message is about to be added. */
  default void beforeEdit(String messageId) {}

  /** A run got a message or a change of one; {@code delivery} is fit for a decoder. */
  default void delivered(Node<?, ?> run, WireMessage delivery, boolean live) {}

  /** This node's content changed. Unless only a stream grew, {@link #changed} follows. */
  default void grew(Node<?, ?> node) {}

  /** Anything may have changed. */
  default void changed() {}

  /** A cancel arrived, live or from history. */
  default void cancelSeen(WireMessage cancel) {}

  /** A probe arrived, after everything that was published before it. */
  default void probeSeen(WireMessage probe) {}

  /** The conversation was closed or its channel failed. */
  default void stopped(TransportException cause) {}
}
