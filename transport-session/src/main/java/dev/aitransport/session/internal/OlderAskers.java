package dev.aitransport.session.internal;

import dev.aitransport.session.ConversationStore;
import dev.aitransport.session.internal.tree.ReplyScreening;
import dev.aitransport.spi.Channel.Page;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.LatestVersion;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads the history that does not fit in memory, keeping nothing of it but who asked. */
final class OlderAskers {
  private final Conversation<?, ?> conversation;
  private final Function<@Nullable Page, CompletableFuture<Page>> pageBefore;

  OlderAskers(
      Conversation<?, ?> conversation,
      Function<@Nullable Page, CompletableFuture<Page>> pageBefore) {
    this.conversation = conversation;
    this.pageBefore = pageBefore;
  }

  boolean areNeeded() {
    synchronized (conversation) {
      return conversation.tree().inputs().askers().isHistoryUnread()
          && ReplyScreening.needsOlderAskers(conversation.tree());
    }
  }

  /** Never fails: the replies in doubt then stay out of prompts. */
  CompletableFuture<Void> read() {
    return readChannel(null)
        .thenCompose(unused -> readStore())
        .handle(
            (unused, thrown) -> {
              if (thrown != null) {
                conversation.callbacks().warn("Reading who asked earlier failed", thrown);
              }
              synchronized (conversation) {
                conversation.tree().inputs().askers().historyUnread(thrown != null);
              }
              return null;
            });
  }

  private CompletableFuture<Void> readChannel(@Nullable Page from) {
    return pageBefore
        .apply(from)
        .thenComposeAsync(
            page -> {
              page.messages().forEach(this::note);
              return page.hasOlder() ? readChannel(page) : Futures.done();
            },
            conversation.settings().scheduler());
  }

  private CompletableFuture<Void> readStore() {
    ConversationStore store = conversation.settings().store();
    return store == null
        ? Futures.done()
        : conversation
            .storeCalls()
            .call(
                () -> store.load(conversation.channel().name()),
                TransportException.HISTORY_FAILED,
                "Loading from the store")
            .thenAccept(saved -> saved.forEach(this::note));
  }

  private void note(WireMessage message) {
    List<WireMessage> current =
        TurnWire.isUsedBy(message) ? new TurnWire().translate(message) : List.of(message);
    synchronized (conversation) {
      current.forEach(one -> conversation.tree().inputs().askers().note(new LatestVersion(one)));
    }
  }
}
