package dev.aitransport.memory.internal;

/** A token bucket that holds a second's worth of messages. Not thread-safe. */
public final class RateLimiter {
  private static final long SECOND = 1_000_000_000;

  private long paidUntil;

  public RateLimiter(long nowNanos) {
    paidUntil = nowNanos;
  }

  /** A batch larger than the bucket passes when the bucket is full, and is paid off afterwards. */
  public boolean tryAcquire(int messages, int perSecond, long nowNanos) {
    long debt = Math.max(0, paidUntil - nowNanos);
    long cost = messages * (SECOND / perSecond);
    if (debt > 0 && debt + cost > SECOND) {
      return false;
    }
    paidUntil = nowNanos + debt + cost;
    return true;
  }
}
