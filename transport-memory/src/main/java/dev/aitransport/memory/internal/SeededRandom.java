package dev.aitransport.memory.internal;

import dev.aitransport.memory.Fault;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One channel's random sequence. It starts again when the seed changes. */
final class SeededRandom {
  private final ChannelStore store;
  private final int channelHash;
  private long seed;
  private @Nullable SplittableRandom random;

  SeededRandom(ChannelStore store, String channel) {
    this.store = store;
    this.channelHash = channel.hashCode();
  }

  boolean strikes(Fault fault) {
    return chance(store.faults().probability(fault));
  }

  boolean chance(double probability) {
    return probability > 0 && next() < probability;
  }

  long tripNanos() {
    long jitter = store.faults().jitter().toNanos();
    return store.settings().latency().toNanos() + (jitter == 0 ? 0 : (long) (next() * jitter));
  }

  /** Returns a number from 0 up to 1. */
  synchronized double next() {
    long wanted = store.faults().seed();
    if (random == null || seed != wanted) {
      seed = wanted;
      random = new SplittableRandom(new SplittableRandom(wanted).nextLong() ^ channelHash);
    }
    return random.nextDouble();
  }
}
