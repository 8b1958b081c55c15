package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.spi.internal.Futures;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Calls one conversation's responders in turn. One that blocks is waited for only briefly, since it
 * may block for its whole reply, or until the next one has run.
 */
final class OrderedStarts implements Executor {
  private static final Duration PATIENCE = Duration.ofMillis(250);

  private final SessionSettings settings;
  private CompletableFuture<Void> lastBegun = Futures.done();
  private CompletableFuture<Void> lastReturned = Futures.done();

  OrderedStarts(SessionSettings settings) {
    this.settings = settings;
  }

  @Override
  public synchronized void execute(Runnable task) {
    CompletableFuture<Void> previous = lastReturned;
    CompletableFuture<Void> begun = new CompletableFuture<>();
    CompletableFuture<Void> returned = new CompletableFuture<>();
    lastBegun
        .thenCompose(
            unused ->
                Futures.within(previous, PATIENCE, settings.scheduler(), Conversation::closed))
        .whenCompleteAsync(
            (unused, overdue) -> {
              begun.complete(null);
              try {
                task.run();
              } finally {
                returned.complete(null);
              }
            },
            settings.executor());
    lastBegun = begun;
    lastReturned = returned;
  }
}
