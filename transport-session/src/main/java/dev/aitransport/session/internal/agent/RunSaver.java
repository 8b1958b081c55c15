package dev.aitransport.session.internal.agent;

import dev.aitransport.session.ConversationStore;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Gives a run to the application's store, if there is one. */
final class RunSaver {
  private RunSaver() {}

  static CompletableFuture<Void> save(Conversation<?, ?> conversation, String runId) {
    ConversationStore store = conversation.settings().store();
    return store == null
        ? Futures.done()
        : conversation
            .storeCalls()
            .call(
                () -> store.save(conversation.channel().name(), messagesOf(conversation, runId)),
                TransportException.TIMEOUT,
                "Saving");
  }

  /** For a run that is over on the channel whatever the store does. */
  static CompletableFuture<Void> saveOrLog(Conversation<?, ?> conversation, String runId) {
    return save(conversation, runId).exceptionally(thrown -> log(conversation, runId, thrown));
  }

  @SuppressWarnings("NullAway") // Null is the only value of Void.
  static Void log(Conversation<?, ?> conversation, String runId, Throwable thrown) {
    conversation.callbacks().warn("Run " + runId + " was not saved", thrown);
    return null;
  }

  /** Returns the run, the fork or regenerate that asked for it, and the inputs above it. */
  private static <P, M> List<WireMessage> messagesOf(
      Conversation<P, M> conversation, String runId) {
    synchronized (conversation) {
      Tree<P, M> tree = conversation.tree();
      NodeLinks<P, M> place = tree.layout().placeOf(tree.run(runId));
      if (place == null) {
        return List.of();
      }
      String trigger = String.valueOf(place.node().facts().origin(WireNames.INPUT_MESSAGE_ID));
      Node<P, M> fork = tree.node(Node.Kind.FORK, trigger);
      LatestVersion regenerate = tree.inputs().regenerate(trigger);
      List<LatestVersion> messages = new ArrayList<>(fork == null ? List.of() : fork.log());
      if (regenerate != null) {
        messages.add(regenerate);
      }
      do {
        messages.addAll(place.node().log());
        place = place.parent();
      } while (place != null && place.node().kind() == Node.Kind.INPUT);
      return messages.stream()
          .sorted(Comparator.comparing(LatestVersion::serial))
          .map(LatestVersion::snapshot)
          .toList();
    }
  }
}
