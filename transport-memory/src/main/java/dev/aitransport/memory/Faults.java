package dev.aitransport.memory;

import dev.aitransport.spi.internal.Require;
import java.time.Duration;

/**
 * What goes wrong on channels, and how often. Immutable.
 *
 * <p>Each channel draws from its own random sequence, which the seed and the channel's name decide.
 * The same calls in the same order therefore meet the same faults, whatever other channels do.
 */
public final class Faults {
  private static final Faults NONE =
      new Faults(0, new double[Fault.values().length], Duration.ZERO, 0);

  private final long seed;
  private final double[] probabilities;
  private final Duration jitter;
  private final int rateLimit;

  private Faults(long seed, double[] probabilities, Duration jitter, int rateLimit) {
    this.seed = seed;
    this.probabilities = probabilities;
    this.jitter = jitter;
    this.rateLimit = rateLimit;
  }

  /** Returns no faults, with the seed 0. */
  public static Faults none() {
    return NONE;
  }

  /** Returns no faults yet, with the seed that those added later draw from. */
  public static Faults seeded(long seed) {
    return new Faults(seed, NONE.probabilities, Duration.ZERO, 0);
  }

  /** Returns these faults with one that strikes every time. */
  public Faults with(Fault fault) {
    return with(fault, 1);
  }

  /** Returns these faults with one that strikes with a probability from 0 (off) to 1. */
  @SuppressWarnings("EnumOrdinal") // An index that never leaves this class.
  public Faults with(Fault fault, double probability) {
    Require.that(
        probability >= 0 && probability <= 1,
        "The probability of " + fault + " must be from 0 to 1, but is " + probability);
    double[] changed = probabilities.clone();
    changed[fault.ordinal()] = probability;
    return new Faults(seed, changed, jitter, rateLimit);
  }

  /**
   * Returns these faults with a random delay, up to the given one, added to each trip. Deliveries
   * keep their order; writes that are in flight together may not.
   */
  public Faults withJitter(Duration longest) {
    return new Faults(seed, probabilities, Require.notNegative(longest, "jitter"), rateLimit);
  }

  /**
   * Returns these faults with a limit for each channel, past which writes are refused with 42913. A
   * second's worth may come in one burst. Ably's limit is 50; 0 means none.
   */
  public Faults withRateLimit(int messagesPerSecond) {
    Require.that(
        messagesPerSecond >= 0, "The rate limit must not be negative, but is " + messagesPerSecond);
    return new Faults(seed, probabilities, jitter, messagesPerSecond);
  }

  /** Returns the seed. */
  public long seed() {
    return seed;
  }

  /** Returns how likely a fault is to strike each time that it could. */
  @SuppressWarnings("EnumOrdinal") // An index that never leaves this class.
  public double probability(Fault fault) {
    return probabilities[fault.ordinal()];
  }

  /** Returns the longest random delay of a trip. */
  public Duration jitter() {
    return jitter;
  }

  /** Returns the messages a second that a channel takes, or 0 if there is no limit. */
  public int rateLimit() {
    return rateLimit;
  }

  /** Returns the seed and every setting that is on: what it takes to repeat a failure. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder("Faults[seed=").append(seed);
    for (Fault fault : Fault.values()) {
      if (probability(fault) > 0) {
        text.append(", ").append(fault).append('=').append(probability(fault));
      }
    }
    if (!jitter.isZero()) {
      text.append(", jitter=").append(jitter);
    }
    if (rateLimit > 0) {
      text.append(", rateLimit=").append(rateLimit);
    }
    return text.append(']').toString();
  }
}
