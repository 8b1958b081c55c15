package dev.aitransport.ably.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TidyTransportTest {
  /** As in ably-java 1.8, where a private class implements it around a plain timer. */
  public interface AblyTimer {
    void cancel();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSocketsTimerEndsWithIt(boolean wrapped) throws Exception {
    Timer timer = new Timer();
    CompletableFuture<Thread> thread = new CompletableFuture<>();
    TimerTask report =
        new TimerTask() {
          @Override
          public void run() {
            thread.complete(Thread.currentThread());
          }
        };
    timer.schedule(report, 0);
    Thread running = thread.get();
    AblyTimer wrapper = timer::cancel;

    TidyTransport.cancel(wrapped ? wrapper : timer);
    running.join(60_000);
    assertThat(running.isAlive()).isFalse();
    // Used here, so that it cannot have ended by being collected.
    assertThat(timer.purge()).isZero();
  }
}
