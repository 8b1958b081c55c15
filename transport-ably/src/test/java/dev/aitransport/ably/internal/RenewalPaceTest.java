package dev.aitransport.ably.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RenewalPaceTest {
  /** Returns the pauses, in seconds, when Ably asks again this long after each renewal. */
  private static List<Double> pauses(Duration askingAfter) {
    RenewalPace pace = new RenewalPace();
    List<Double> pauses = new ArrayList<>();
    long now = 0;
    for (int i = 0; i < 8; i++) {
      Duration pause = pace.pauseBeforeRenewal(now);
      pauses.add(pause.toMillis() / 1000.0);
      now += pause.plus(askingAfter).toNanos();
    }
    return pauses;
  }

  @Test
  void tokensOfAMinuteAreRenewedAtOnce() {
    assertThat(pauses(Duration.ofSeconds(30))).containsOnly(0.0);
  }

  @Test
  void renewalsThatWouldNeverPauseAreSpacedOut() {
    assertThat(pauses(Duration.ZERO)).containsExactly(0.0, 0.5, 1.0, 2.0, 4.0, 8.0, 10.0, 10.0);
  }
}
