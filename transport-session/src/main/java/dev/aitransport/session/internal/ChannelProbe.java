package dev.aitransport.session.internal;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.WireNames;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Makes sure that the tree is up to date, by the echo of a message that is kept out of history. A
 * session that has been paused or cut off must not act on what it knew before.
 */
public final class ChannelProbe implements ConversationWatcher {
  /** Half of what one try at a write gets, so that a write behind a probe is still in time. */
  private static final int SHARE_OF_WRITE_TIMEOUT = 6;

  private final Conversation<?, ?> conversation;
  // The conversation's lock guards these.
  private @Nullable CompletableFuture<Boolean> running;
  private CompletableFuture<Boolean> echo = new CompletableFuture<>();
  private @Nullable String awaitedId;

  /** How the last probe's publish failed, which the channel may say only after our deadline. */
  private volatile @Nullable Throwable lastFailure;

  public ChannelProbe(Conversation<?, ?> conversation) {
    this.conversation = conversation;
  }

  /** Gives whether the echo came in time, and fails if the probe could not even be published. */
  public CompletableFuture<Boolean> catchUp() {
    CompletableFuture<Boolean> result = new CompletableFuture<>();
    CompletableFuture<Boolean> echoed = new CompletableFuture<>();
    String id = UUID.randomUUID().toString();
    synchronized (conversation) {
      if (running != null && !running.isDone()) {
        return running;
      }
      running = result;
      echo = echoed;
      awaitedId = id;
    }
    Extras extras =
        Extras.of(Headers.EMPTY.with(WireNames.EVENT_ID, id), Headers.EMPTY).asEphemeral();
    OutgoingMessage probe = new OutgoingMessage(WireNames.PROBE, MissingNode.getInstance(), extras);
    CompletableFuture<?> published =
        Futures.attempt(() -> conversation.channel().publish(List.of(probe)));
    published.whenComplete((serials, thrown) -> lastFailure = thrown);
    SessionSettings settings = conversation.settings();
    Futures.within(
            published.thenCompose(unused -> echoed),
            settings.encoder().writeTimeout().dividedBy(SHARE_OF_WRITE_TIMEOUT),
            settings.scheduler(),
            this::timedOut)
        .whenComplete(
            (seen, thrown) -> {
              boolean sent = published.isDone() && !published.isCompletedExceptionally();
              Futures.settle(result, thrown == null, sent ? null : thrown);
            });
    return result;
  }

  private TransportException timedOut() {
    Throwable earlier = lastFailure;
    return new TransportException(
        TransportException.TIMEOUT,
        earlier != null && Failures.unwrap(earlier) instanceof TransportException told
            ? String.valueOf(told.getMessage())
            : "The channel did not answer in time; check the connection to Ably");
  }

  @Override
  public void probeSeen(WireMessage probe) {
    if (awaitedId != null && awaitedId.equals(probe.extras().transport().get(WireNames.EVENT_ID))) {
      awaitedId = null;
      conversation.clock().set(probe.timestamp());
      CompletableFuture<Boolean> waiting = echo;
      conversation.settings().scheduler().execute(() -> waiting.complete(true));
    }
  }

  @Override
  public void stopped(TransportException cause) {
    if (awaitedId != null) {
      CompletableFuture<Boolean> waiting = echo;
      conversation.settings().scheduler().execute(() -> waiting.completeExceptionally(cause));
    }
  }
}
