package dev.aitransport.session.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One wait for a condition on a conversation. */
public final class ConditionWait<T> implements ConversationWatcher {
  /** Gives a value, or null for "not yet". */
  @FunctionalInterface
  public interface Condition<T> {
    @Nullable T check();
  }

  private final Conversation<?, ?> conversation;
  private final Condition<T> condition;
  private final Duration timeout;
  private final Condition<TransportException> atTimeout;
  private final CompletableFuture<T> result = new CompletableFuture<>();
  private @Nullable Registration timer;
  private boolean over;

  ConditionWait(
      Conversation<?, ?> conversation,
      Condition<T> condition,
      Duration timeout,
      Condition<TransportException> atTimeout) {
    this.conversation = conversation;
    this.condition = condition;
    this.timeout = timeout;
    this.atTimeout = atTimeout;
  }

  CompletableFuture<T> start() {
    try {
      T value = condition.check();
      if (value != null) {
        return CompletableFuture.completedFuture(value);
      }
    } catch (RuntimeException refused) {
      return CompletableFuture.failedFuture(refused);
    }
    conversation.watch(this);
    arm();
    return result;
  }

  private void arm() {
    timer =
        conversation
            .settings()
            .scheduler()
            .schedule(
                () -> {
                  synchronized (conversation) {
                    TransportException late = over ? null : atTimeout.check();
                    if (late != null) {
                      stopped(late);
                    } else if (!over) {
                      arm();
                    }
                  }
                },
                timeout);
  }

  @Override
  public void changed() {
    try {
      T value = condition.check();
      if (value != null) {
        finish(() -> result.complete(value));
      }
    } catch (RuntimeException refused) {
      finish(() -> result.completeExceptionally(refused));
    }
  }

  @Override
  public void stopped(TransportException cause) {
    finish(() -> result.completeExceptionally(cause));
  }

  private void finish(Runnable completion) {
    if (!over) {
      over = true;
      conversation.unwatch(this);
      requireNonNull(timer).close();
      conversation.settings().scheduler().execute(completion);
    }
  }
}
