package dev.aitransport.ably.internal;

import java.time.Duration;

/**
 * Spaces out one connection's token renewals. Ably asks for a new token 30 s before the old one
 * expires, so a short-lived token would be renewed without pause. Times are in nanoseconds.
 */
final class RenewalPace {
  private static final System.Logger LOG = System.getLogger(RenewalPace.class.getName());
  private static final long UNHURRIED = Duration.ofSeconds(30).toNanos();
  private static final long SHORTEST_GAP = Duration.ofMillis(500).toNanos();
  private static final long LONGEST_GAP = Duration.ofSeconds(10).toNanos();
  private static final int HURRIED_BEFORE_WARNING = 3;

  private long gap;
  private long lastRenewal;
  private int hurried;

  /** Returns how long the renewal that Ably has just asked for should wait. */
  synchronized Duration pauseBeforeRenewal(long now) {
    if (gap == 0 || now - lastRenewal >= UNHURRIED) {
      gap = SHORTEST_GAP;
      lastRenewal = now;
      return Duration.ZERO;
    }
    if (++hurried == HURRIED_BEFORE_WARNING) {
      LOG.log(
          System.Logger.Level.WARNING,
          "Ably keeps asking for a new token, as it does 30 s before one expires. Have the token"
              + " callback give tokens that last a minute or more.");
    }
    if (lastRenewal - now <= 0) {
      lastRenewal = now + Math.max(0, gap - (now - lastRenewal));
      gap = Math.min(LONGEST_GAP, 2 * gap);
    }
    return Duration.ofNanos(lastRenewal - now);
  }
}
