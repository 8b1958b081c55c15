package dev.aitransport.memory.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;

/** All channels, and what they share. Each channel has its own lock. */
public final class ChannelStore {
  private static final long LEADING_DIGIT = 1_000_000_000_000_000_000L;
  private static final long SERIALS_PER_MILLI = 10_000;

  private final StoreSettings settings;
  private final StoreCounters counters = new StoreCounters();
  private final ConcurrentHashMap<String, StoredChannel> topics = new ConcurrentHashMap<>();
  private final Set<String> idle = new LinkedHashSet<>();
  private final AtomicLong position = new AtomicLong();
  private volatile Faults faults = Faults.none();
  private volatile boolean mayRepeatAppends;

  public ChannelStore(StoreSettings settings, Faults faults) {
    this.settings = settings;
    setFaults(faults);
  }

  public StoreSettings settings() {
    return settings;
  }

  public StoreCounters counters() {
    return counters;
  }

  public Faults faults() {
    return faults;
  }

  public void setFaults(Faults faults) {
    if (faults.probability(Fault.REPEAT_APPEND) > 0) {
      mayRepeatAppends = true;
    }
    this.faults = faults;
  }

  /** Stays true once it was, because a stream that is still open may hold a repeat. */
  public boolean mayRepeatAppends() {
    return mayRepeatAppends;
  }

  /** Returns the channel and keeps it in the store until {@link #release}. */
  public StoredChannel acquire(String name) {
    StoredChannel topic =
        topics.compute(
            name,
            (key, known) -> {
              StoredChannel used = known == null ? new StoredChannel(this, key) : known;
              used.users.incrementAndGet();
              return used;
            });
    if (boundsIdleChannels()) {
      synchronized (idle) {
        idle.remove(name);
      }
    }
    return requireNonNull(topic);
  }

  public void release(StoredChannel topic) {
    StoredChannel kept =
        topics.computeIfPresent(
            topic.name(),
            (name, known) -> known.users.decrementAndGet() == 0 && known.isBlank() ? null : known);
    if (kept != null && boundsIdleChannels()) {
      markIdle(kept);
    }
  }

  public <T> T with(String name, Function<StoredChannel, T> use) {
    StoredChannel topic = acquire(name);
    try {
      return use.apply(topic);
    } finally {
      release(topic);
    }
  }

  public void run(String name, Consumer<StoredChannel> use) {
    StoredChannel topic = acquire(name);
    try {
      use.accept(topic);
    } finally {
      release(topic);
    }
  }

  public String nextSerial() {
    return nextSerial(settings.scheduler().currentTimeMillis());
  }

  /**
   * Serials have one length, so they sort as text, and hold Ably's characters that URLs escape.
   * They follow the clock, so they keep rising when a server is restarted.
   */
  String nextSerial(long nowMillis) {
    long next =
        position.accumulateAndGet(positionAt(nowMillis), (last, now) -> Math.max(last + 1, now));
    return next + "@local:0";
  }

  /** Returns whether a serial of this store was given out before the time. */
  public static boolean predates(String serial, long millis) {
    return serial.compareTo(Long.toString(positionAt(millis))) < 0;
  }

  private static long positionAt(long millis) {
    return LEADING_DIGIT + millis * SERIALS_PER_MILLI;
  }

  private boolean boundsIdleChannels() {
    return settings.retainedIdleChannels() != Integer.MAX_VALUE;
  }

  private void markIdle(StoredChannel topic) {
    synchronized (idle) {
      if (topic.users.get() == 0
          && idle.add(topic.name())
          && idle.size() > settings.retainedIdleChannels()) {
        String oldest = idle.iterator().next();
        idle.remove(oldest);
        topics.computeIfPresent(oldest, (name, known) -> known.users.get() == 0 ? null : known);
      }
    }
  }
}
