package dev.aitransport.spi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.spi.internal.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;

class FuturesTest {
  /** Wins every race, by finishing the task on another thread before it returns. */
  private static final Executor FASTER =
      task -> CompletableFuture.runAsync(task, work -> new Thread(work, "faster").start()).join();

  @Test
  void handingOverLeavesOtherDependentsOnTheThreadThatCompletes() {
    CompletableFuture<String> source = new CompletableFuture<>();
    CompletableFuture<Thread> bookkeeping = source.thenApply(unused -> Thread.currentThread());
    CompletableFuture<String> callback =
        Futures.handOver(source, FASTER).thenApply(unused -> Thread.currentThread().getName());

    source.complete("done");

    assertThat(bookkeeping).isCompletedWithValue(Thread.currentThread());
    assertThat(callback).isCompletedWithValue("faster");
  }
}
