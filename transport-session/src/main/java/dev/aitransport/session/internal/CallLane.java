package dev.aitransport.session.internal;

import dev.aitransport.spi.internal.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Calls into the application one at a time: each when the last has answered, or is overdue. */
public final class CallLane {
  private final SessionSettings settings;
  private CompletableFuture<?> last = Futures.done();

  CallLane(SessionSettings settings) {
    this.settings = settings;
  }

  public <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> call, int code, String what) {
    CompletableFuture<Void> over = new CompletableFuture<>();
    CompletableFuture<?> previous;
    synchronized (this) {
      previous = last;
      last = over;
    }
    CompletableFuture<T> result =
        Futures.handOver(
            previous.thenCompose(unused -> settings.callOut(call, code, what)),
            settings.scheduler());
    result.whenComplete((value, thrown) -> over.complete(null));
    return result;
  }
}
