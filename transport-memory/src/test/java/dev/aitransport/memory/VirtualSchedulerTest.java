package dev.aitransport.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class VirtualSchedulerTest {
  private final VirtualScheduler time = new VirtualScheduler();
  private final List<String> ran = new ArrayList<>();

  private Registration note(String name, long millis) {
    return time.schedule(
        () -> ran.add(name + "@" + time.nanoTime() / 1_000_000), Duration.ofMillis(millis));
  }

  @Test
  void runsTasksByDueTimeAndThenInOrder() {
    note("late", 20);
    note("a", 10);
    note("b", 10);
    note("cancelled", 5).close();
    time.execute(() -> note("nested", 0));
    assertThat(ran).isEmpty();

    time.runUntilIdle();
    assertThat(ran).containsExactly("nested@0");
    time.advance(Duration.ofMillis(15));
    assertThat(ran).containsExactly("nested@0", "a@10", "b@10");
    assertThat(time.nanoTime()).isEqualTo(15_000_000);
    assertThat(time.pendingTimers()).isOne();
  }

  @Test
  void awaitStopsAtTheResultAndUnwrapsAFailure() {
    CompletableFuture<String> future = new CompletableFuture<>();
    time.schedule(() -> future.complete("done"), Duration.ofSeconds(3));
    time.schedule(() -> ran.add("never"), Duration.ofSeconds(Long.MAX_VALUE));

    assertThat(time.await(future)).isEqualTo("done");
    assertThat(ran).isEmpty();
    TransportException failure = new TransportException(40000, "no");
    assertThatThrownBy(() -> time.await(CompletableFuture.failedFuture(failure))).isSameAs(failure);
  }

  @Test
  void awaitGivesUpOnAFutureThatNothingCompletes() {
    assertThatThrownBy(() -> time.await(new CompletableFuture<>())).hasMessageContaining("never");
    tick();
    assertThatThrownBy(() -> time.await(new CompletableFuture<>())).hasMessageContaining("day");
  }

  private void tick() {
    time.schedule(this::tick, Duration.ofMinutes(1));
  }
}
