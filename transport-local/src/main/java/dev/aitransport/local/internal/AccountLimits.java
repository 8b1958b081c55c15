package dev.aitransport.local.internal;

import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.memory.internal.ChannelStore;
import dev.aitransport.memory.internal.RateLimiter;
import dev.aitransport.memory.internal.StoredChannel;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** The limits that all of an account's clients share. Each check throws Ably's refusal. */
final class AccountLimits {
  /** How long Ably keeps a channel active after its last use. */
  private static final long ACTIVE_NANOS = Duration.ofMinutes(1).toNanos();

  private final Scheduler scheduler;
  private final ChannelStore store;
  private final RateLimiter newConnections;
  private final RateLimiter newChannels;

  /** Least recently used first. */
  private final Map<String, Long> lastUsed = new LinkedHashMap<>();

  AccountLimits(ChannelStore store) {
    this.store = store;
    this.scheduler = store.settings().scheduler();
    this.newConnections = new RateLimiter(scheduler.nanoTime());
    this.newChannels = new RateLimiter(scheduler.nanoTime());
  }

  void admitConnection(ConnectionFaults limits, long open) {
    int most = limits.connectionLimit();
    if (most > 0 && open >= most) {
      throw new TransportException(
          ServerErrors.CONNECTION_LIMIT,
          "The account may have " + most + " connections; close some");
    }
    admit(
        newConnections,
        limits.newConnectionRate(),
        ServerErrors.NEW_CONNECTION_RATE,
        "connections");
  }

  void admitChannel(ConnectionFaults limits, String channel) {
    if (limits.newChannelRate() == 0) {
      return;
    }
    long now = scheduler.nanoTime();
    Iterator<Long> oldest = lastUsed.values().iterator();
    while (oldest.hasNext() && now - oldest.next() > ACTIVE_NANOS) {
      oldest.remove();
    }
    if (lastUsed.remove(channel) == null
        && store.with(channel, StoredChannel::attachmentCount) == 0) {
      admit(newChannels, limits.newChannelRate(), ServerErrors.NEW_CHANNEL_RATE, "channels");
    }
    lastUsed.put(channel, now);
  }

  private void admit(RateLimiter limiter, int perSecond, int code, String what) {
    if (perSecond > 0 && !limiter.tryAcquire(1, perSecond, scheduler.nanoTime())) {
      store.counters().rateLimited.increment();
      throw new TransportException(
          code, "The account may open " + perSecond + " " + what + " a second; try again later");
    }
  }
}
