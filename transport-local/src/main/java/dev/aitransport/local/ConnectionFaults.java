package dev.aitransport.local;

import dev.aitransport.memory.Faults;
import dev.aitransport.spi.internal.Require;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * What goes wrong with the local server's sockets and requests, beside the {@link Faults} of its
 * channels. Immutable.
 */
public final class ConnectionFaults {
  private static final ConnectionFaults NONE = new ConnectionFaults(new Values());

  private final Values values;

  private ConnectionFaults(Values values) {
    this.values = values;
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
    Require.that(
        probability >= 0 && probability <= 1,
        "The probability of a drop must be from 0 to 1, but is " + probability);
    return with(next -> next.dropAfterApply = probability);
  }

  /** Returns these faults with reconnecting clients getting a new connection and no replay. */
  public ConnectionFaults withFailedResume(boolean fails) {
    return with(next -> next.failedResume = fails);
  }

  /**
   * Returns these faults with each request and each new WebSocket closed unanswered. Those that are
   * open stay until {@link LocalAblyServer#dropConnections}.
   */
  public ConnectionFaults withOutage(boolean down) {
    return with(next -> next.outage = down);
  }

  /**
   * Returns these faults with each REST write held this long before it is applied, even if its
   * sender has given up by then.
   */
  public ConnectionFaults withWriteDelay(Duration delay) {
    return with(next -> next.writeDelay = Require.notNegative(delay, "writeDelay"));
  }

  /** Returns these faults with a limit on what one connection sends (42911); 0 means none. */
  public ConnectionFaults withRateLimit(int messagesPerSecond) {
    return with(next -> next.rateLimit = limit(messagesPerSecond));
  }

  /**
   * Returns these faults with a limit on what one connection receives; 0 means none. A channel that
   * exceeds it delivers nothing for a second, and then reports the gap.
   */
  public ConnectionFaults withDeliveryLimit(int messagesPerSecond) {
    return with(next -> next.deliveryLimit = limit(messagesPerSecond));
  }

  /** Returns these faults with a limit on what one connection attaches (90010); 0 means none. */
  public ConnectionFaults withChannelLimit(int channels) {
    return with(next -> next.channelLimit = limit(channels));
  }

  /**
   * Returns these faults with a limit on the connections that open each second (80021); 0 means
   * none. Ably's Free plan has 42.
   */
  public ConnectionFaults withNewConnectionRate(int perSecond) {
    return with(next -> next.newConnectionRate = limit(perSecond));
  }

  /**
   * Returns these faults with a limit on the channels that come into use each second (90021); 0
   * means none.
   */
  public ConnectionFaults withNewChannelRate(int perSecond) {
    return with(next -> next.newChannelRate = limit(perSecond));
  }

  /**
   * Returns these faults with a limit on the connections that are open at once (40111); 0 means
   * none.
   */
  public ConnectionFaults withConnectionLimit(int connections) {
    return with(next -> next.connectionLimit = limit(connections));
  }

  /**
   * Returns these faults with history from an attach point refused (90008) once that point is this
   * old. The default is Ably's two minutes; zero means never.
   */
  public ConnectionFaults withAttachPointLifetime(Duration lifetime) {
    return with(
        next -> next.attachPointLifetime = Require.notNegative(lifetime, "attachPointLifetime"));
  }

  /**
   * Returns these faults with history served as by another region: an attach point is refused
   * (40024), and without one the messages of this last stretch are missing. Zero turns it off.
   */
  public ConnectionFaults withHistoryLag(Duration lag) {
    return with(next -> next.historyLag = Require.notNegative(lag, "historyLag"));
  }

  /**
   * Returns these faults with a client asked at once to renew any token that has less than 30 s
   * left. Otherwise such a token just expires.
   */
  public ConnectionFaults withEarlyRenewal(boolean early) {
    return with(next -> next.earlyRenewal = early);
  }

  /** Returns these faults with a repeated write acknowledged without its serials. */
  public ConnectionFaults withBareRepeats(boolean bare) {
    return with(next -> next.bareRepeats = bare);
  }

  /**
   * Returns these faults with a frame that is sent again after a resume dropped without an answer.
   */
  public ConnectionFaults withUnansweredRepeats(boolean unanswered) {
    return with(next -> next.unansweredRepeats = unanswered);
  }

  /** Returns the probability that a socket closes between a write and its answer. */
  public double dropAfterApply() {
    return values.dropAfterApply;
  }

  /** Returns whether resuming fails. */
  public boolean failedResume() {
    return values.failedResume;
  }

  /** Returns whether requests and new WebSockets are closed unanswered. */
  public boolean outage() {
    return values.outage;
  }

  /** Returns how long a REST write is held before it is applied. */
  public Duration writeDelay() {
    return values.writeDelay;
  }

  /** Returns the messages a second that a connection may send, or 0 if there is no limit. */
  public int rateLimit() {
    return values.rateLimit;
  }

  /** Returns the messages a second that a connection may receive, or 0 if there is no limit. */
  public int deliveryLimit() {
    return values.deliveryLimit;
  }

  /** Returns the channels that a connection may attach, or 0 if there is no limit. */
  public int channelLimit() {
    return values.channelLimit;
  }

  /** Returns the connections that may open each second, or 0 if there is no limit. */
  public int newConnectionRate() {
    return values.newConnectionRate;
  }

  /** Returns the channels that may come into use each second, or 0 if there is no limit. */
  public int newChannelRate() {
    return values.newChannelRate;
  }

  /** Returns the connections that may be open at once, or 0 if there is no limit. */
  public int connectionLimit() {
    return values.connectionLimit;
  }

  /** Returns how long history can begin at an attach point, or zero for ever. */
  public Duration attachPointLifetime() {
    return values.attachPointLifetime;
  }

  /** Returns how far history is behind, or zero. */
  public Duration historyLag() {
    return values.historyLag;
  }

  /** Returns whether a short-lived token must be renewed at once. */
  public boolean earlyRenewal() {
    return values.earlyRenewal;
  }

  /** Returns whether the answer to a repeated write lacks its serials. */
  public boolean bareRepeats() {
    return values.bareRepeats;
  }

  /** Returns whether a repeated frame gets no answer. */
  public boolean unansweredRepeats() {
    return values.unansweredRepeats;
  }

  private ConnectionFaults with(Consumer<Values> change) {
    Values next = new Values();
    next.dropAfterApply = values.dropAfterApply;
    next.failedResume = values.failedResume;
    next.outage = values.outage;
    next.writeDelay = values.writeDelay;
    next.rateLimit = values.rateLimit;
    next.deliveryLimit = values.deliveryLimit;
    next.channelLimit = values.channelLimit;
    next.newConnectionRate = values.newConnectionRate;
    next.newChannelRate = values.newChannelRate;
    next.connectionLimit = values.connectionLimit;
    next.attachPointLifetime = values.attachPointLifetime;
    next.historyLag = values.historyLag;
    next.earlyRenewal = values.earlyRenewal;
    next.bareRepeats = values.bareRepeats;
    next.unansweredRepeats = values.unansweredRepeats;
    change.accept(next);
    return new ConnectionFaults(next);
  }

  private static int limit(int value) {
    Require.that(value >= 0, "A limit must not be negative; 0 means none");
    return value;
  }

  private static final class Values {
    double dropAfterApply;
    boolean failedResume;
    boolean outage;
    Duration writeDelay = Duration.ZERO;
    int rateLimit;
    int deliveryLimit;
    int channelLimit;
    int newConnectionRate;
    int newChannelRate;
    int connectionLimit;
    Duration attachPointLifetime = Duration.ofMinutes(2);
    Duration historyLag = Duration.ZERO;
    boolean earlyRenewal;
    boolean bareRepeats;
    boolean unansweredRepeats;
  }
}
