package dev.aitransport.session.internal.agent;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Counts what a closing session must wait for before it releases its channel. */
final class SessionHold {
  private final Runnable onDrained;
  private @Nullable TransportException closing;
  private int holders;

  SessionHold(Runnable onDrained) {
    this.onDrained = onDrained;
  }

  /** Does some work unless the session is closing, and keeps the session open until it is over. */
  <T> CompletableFuture<T> during(Supplier<CompletableFuture<T>> work) {
    synchronized (this) {
      if (closing != null) {
        return CompletableFuture.failedFuture(closing);
      }
      holders++;
    }
    return Futures.attempt(work).whenComplete((value, thrown) -> release());
  }

  /** Keeps the session open for what work in progress has begun, even if it is closing by now. */
  void until(CompletableFuture<?> over) {
    synchronized (this) {
      holders++;
    }
    over.whenComplete((value, thrown) -> release());
  }

  void close(TransportException cause) {
    synchronized (this) {
      closing = closing == null ? cause : closing;
      holders++;
    }
    release();
  }

  synchronized @Nullable TransportException closing() {
    return closing;
  }

  private void release() {
    synchronized (this) {
      if (--holders > 0 || closing == null) {
        return;
      }
    }
    onDrained.run();
  }
}
