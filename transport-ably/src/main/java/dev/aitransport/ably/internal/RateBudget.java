package dev.aitransport.ably.internal;

/**
 * Paces messages under a limit per second. A fifth of the limit may go at once and the rest is
 * spread evenly, so no one second holds more than the limit, however the server counts. Times are
 * in nanoseconds.
 */
final class RateBudget {
  private static final double SECOND = 1e9;
  private static final double BURST_SHARE = 0.2;
  private static final double MAX_SLOWDOWN = 16;
  private static final double SLOWDOWN_HALF_LIFE = 5 * SECOND;
  private static final double ONE_EPISODE = 0.25 * SECOND;

  private final double burst;
  private final double interval;
  private long paidUntil;
  private double slowdown = 1;
  private long slowedAt;

  /** A limit of 0 never makes anything wait. */
  RateBudget(int limit, long now) {
    burst = Math.max(1, limit * BURST_SHARE);
    interval = limit == 0 ? 0 : SECOND / (limit * (1 - BURST_SHARE));
    paidUntil = now;
    slowedAt = now - (long) ONE_EPISODE;
  }

  /** Returns how long this cost must wait. One above the burst waits until nothing is owed. */
  long waitFor(double cost, long now) {
    long credit = (long) (Math.max(0, burst - cost) * interval);
    return cost == 0 ? 0 : Math.max(0, paidUntil - now - credit);
  }

  void spend(double cost, long now) {
    paidUntil = now + Math.max(0, paidUntil - now) + (long) (cost * interval * slowdownAt(now));
  }

  /** Halves the pace, which then recovers. Refusals that come together count once. */
  void slowDown(long now) {
    if (now - slowedAt >= ONE_EPISODE) {
      slowdown = Math.min(MAX_SLOWDOWN, 2 * slowdownAt(now));
      slowedAt = now;
      paidUntil = now + Math.max(paidUntil - now, (long) (burst * interval));
    }
  }

  private double slowdownAt(long now) {
    return Math.max(1, slowdown * Math.pow(0.5, (now - slowedAt) / SLOWDOWN_HALF_LIFE));
  }
}
