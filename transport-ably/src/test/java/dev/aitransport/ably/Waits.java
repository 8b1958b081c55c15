package dev.aitransport.ably;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;

/** Waits that are long enough for a heavily loaded machine. */
final class Waits {
  static final Duration PATIENCE = Duration.ofSeconds(60);

  private Waits() {}

  static <T> T get(CompletableFuture<T> future) {
    return future.copy().orTimeout(2 * PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
  }

  static TransportException failureOf(CompletableFuture<?> future) {
    Throwable thrown = get(future.handle((value, failure) -> failure));
    assertThat(thrown).as("the failure").isNotNull();
    assertThat(Failures.unwrap(thrown)).isInstanceOf(TransportException.class);
    return (TransportException) Failures.unwrap(thrown);
  }

  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .atMost(PATIENCE)
        .untilAsserted(assertion);
  }
}
