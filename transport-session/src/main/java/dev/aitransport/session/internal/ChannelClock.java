package dev.aitransport.session.internal;

import dev.aitransport.spi.Scheduler;

/**
 * The time by the clock that stamps the channel's messages, which this machine's may not agree
 * with. The conversation's lock guards it.
 */
public final class ChannelClock {
  private static final long NANOS_PER_MILLI = 1_000_000;

  private final Scheduler scheduler;
  private boolean known;
  private long offset;

  ChannelClock(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** Takes the stamp of a live delivery. The channel's time is that, or later if it was delayed. */
  void sawLive(long stamp) {
    if (stamp > 0 && (!known || stamp > nowMillis())) {
      set(stamp);
    }
  }

  /** Takes the stamp of this session's own message, which no other client can have chosen. */
  public void set(long stamp) {
    if (stamp > 0) {
      known = true;
      offset = stamp - scheduler.nanoTime() / NANOS_PER_MILLI;
    }
  }

  public long nowMillis() {
    return known ? offset + scheduler.nanoTime() / NANOS_PER_MILLI : scheduler.currentTimeMillis();
  }
}
