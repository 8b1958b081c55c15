package dev.aitransport.session.internal;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Attaches for as long as a write is tried, though the channel may give each try less time. */
final class AttachRetries {
  private final Channel channel;
  private final Channel.Listener listener;
  private final SessionSettings settings;
  private final CompletableFuture<Void> result = new CompletableFuture<>();

  /** Unlike our own deadline, it can say why the channel did not answer. */
  private volatile @Nullable TransportException lastTimeout;

  private AttachRetries(Channel channel, Channel.Listener listener, SessionSettings settings) {
    this.channel = channel;
    this.listener = listener;
    this.settings = settings;
  }

  /** Completing the result ends the tries. */
  static CompletableFuture<Void> begin(
      Channel channel, Channel.Listener listener, SessionSettings settings) {
    AttachRetries attachment = new AttachRetries(channel, listener, settings);
    attachment.attempt(1);
    settings
        .bounded(attachment.result, TransportException.NOT_ATTACHED, "Attaching to the channel")
        .whenComplete(
            (unused, thrown) -> {
              if (thrown != null) {
                attachment.giveUp(thrown);
              }
            });
    return attachment.result;
  }

  private void attempt(int number) {
    Futures.attempt(() -> channel.attach(listener))
        .whenComplete(
            (unused, thrown) -> {
              if (thrown == null) {
                result.complete(null);
              } else {
                failed(number, thrown);
              }
            });
  }

  private void failed(int number, Throwable thrown) {
    TransportException cause =
        Failures.of(thrown, TransportException.SUBSCRIPTION_FAILED, "Attaching");
    if (cause.code() == TransportException.TIMEOUT && !result.isDone()) {
      lastTimeout = cause;
      Scheduler scheduler = settings.scheduler();
      Registration next =
          scheduler.schedule(() -> attempt(number + 1), Futures.backoff(number, scheduler));
      result.whenComplete((unused, over) -> next.close());
    } else if (cause.code() == TransportException.INVALID_ARGUMENT) {
      // A channel may refuse a second try.
      giveUp(cause);
    } else {
      result.completeExceptionally(cause);
    }
  }

  private void giveUp(Throwable cause) {
    TransportException earlier = lastTimeout;
    result.completeExceptionally(earlier != null ? earlier : cause);
  }
}
