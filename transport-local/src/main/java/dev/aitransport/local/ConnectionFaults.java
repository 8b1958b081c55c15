package dev.aitransport.local;

import dev.aitransport.memory.Faults;
import dev.aitransport.spi.internal.Require;

/**
 * What goes wrong with the local server's sockets, beside the {@link Faults} of its channels.
 * Immutable.
 */
public final class ConnectionFaults {
  private static final ConnectionFaults NONE = new ConnectionFaults(0, false, 0, 0);

  private final double dropAfterApply;
  private final boolean failedResume;
  private final int rateLimit;
  private final int channelLimit;

  private ConnectionFaults(
      double dropAfterApply, boolean failedResume, int rateLimit, int channelLimit) {
    Require.that(
        dropAfterApply >= 0 && dropAfterApply <= 1,
        "The probability of a drop must be from 0 to 1, but is " + dropAfterApply);
    Require.that(rateLimit >= 0 && channelLimit >= 0, "A limit must not be negative; 0 means none");
    this.dropAfterApply = dropAfterApply;
    this.failedResume = failedResume;
    this.rateLimit = rateLimit;
    this.channelLimit = channelLimit;
  }

  /** Returns no faults. */
  public static ConnectionFaults none() {
    return NONE;
  }

  /**
   * Returns these faults with a probability that the socket, WebSocket or HTTP, closes after a
   * write is applied and before it is answered. It draws on the seed of the server's {@link
   * Faults}.
   */
  public ConnectionFaults withDropAfterApply(double probability) {
    return new ConnectionFaults(probability, failedResume, rateLimit, channelLimit);
  }

  /** Returns these faults with reconnecting clients getting a new connection and no replay. */
  public ConnectionFaults withFailedResume(boolean fails) {
    return new ConnectionFaults(dropAfterApply, fails, rateLimit, channelLimit);
  }

  /** Returns these faults with a limit on what one connection sends (42911); 0 means none. */
  public ConnectionFaults withRateLimit(int messagesPerSecond) {
    return new ConnectionFaults(dropAfterApply, failedResume, messagesPerSecond, channelLimit);
  }

  /** Returns these faults with a limit on what one connection attaches (90010); 0 means none. */
  public ConnectionFaults withChannelLimit(int channels) {
    return new ConnectionFaults(dropAfterApply, failedResume, rateLimit, channels);
  }

  /** Returns the probability that a socket closes between a write and its answer. */
  public double dropAfterApply() {
    return dropAfterApply;
  }

  /** Returns whether resuming fails. */
  public boolean failedResume() {
    return failedResume;
  }

  /** Returns the messages a second that a connection may send, or 0 if there is no limit. */
  public int rateLimit() {
    return rateLimit;
  }

  /** Returns the channels that a connection may attach, or 0 if there is no limit. */
  public int channelLimit() {
    return channelLimit;
  }
}
