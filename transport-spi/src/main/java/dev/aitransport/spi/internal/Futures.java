package dev.aitransport.spi.internal;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Deadlines and retries on a {@link Scheduler}, which tests can replace. */
public final class Futures {
  private Futures() {}

  /**
   * Returns a future that follows {@code future}, or fails as {@code late} says after the timeout.
   */
  public static <T> CompletableFuture<T> within(
      CompletableFuture<T> future,
      Duration timeout,
      Scheduler scheduler,
      Supplier<TransportException> late) {
    if (future.isDone()) {
      return future;
    }
    CompletableFuture<T> bounded = new CompletableFuture<>();
    Registration timer =
        scheduler.schedule(() -> bounded.completeExceptionally(late.get()), timeout);
    future.whenComplete(
        (value, thrown) -> {
          timer.close();
          settle(bounded, value, thrown);
        });
    return bounded;
  }

  /**
   * Returns a future that follows {@code future} on the executor, for handing to an application. An
   * {@code ...Async} stage would not do: its thread may run the future's other dependents too.
   */
  public static <T> CompletableFuture<T> handOver(CompletableFuture<T> future, Executor executor) {
    CompletableFuture<T> handed = new CompletableFuture<>();
    future.whenComplete((value, thrown) -> executor.execute(() -> settle(handed, value, thrown)));
    return handed;
  }

  /** Calls something that returns a future, and turns a throw into a failed one. */
  public static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> call) {
    try {
      return call.get();
    } catch (RuntimeException thrown) {
      return CompletableFuture.failedFuture(thrown);
    }
  }

  public static CompletableFuture<Void> delay(Duration delay, Scheduler scheduler) {
    CompletableFuture<Void> elapsed = new CompletableFuture<>();
    scheduler.schedule(() -> elapsed.complete(null), delay);
    return elapsed;
  }

  public static CompletableFuture<Void> done() {
    return CompletableFuture.completedFuture(null);
  }

  /**
   * Returns a pause that doubles from 100 ms to 2 s, less up to half so that writers spread out.
   */
  public static Duration backoff(int failures, Scheduler scheduler) {
    long ceiling = Math.min(2_000, 100L << Math.min(failures - 1, 5)) * 1_000_000;
    // The clock is the seed, so that a run in virtual time repeats exactly.
    return Duration.ofNanos(
        new SplittableRandom(scheduler.nanoTime()).nextLong(ceiling / 2, ceiling));
  }

  public static <T> void settle(CompletableFuture<T> target, T value, @Nullable Throwable thrown) {
    if (thrown == null) {
      target.complete(value);
    } else {
      target.completeExceptionally(Failures.unwrap(thrown));
    }
  }
}
