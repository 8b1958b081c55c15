package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.ServerStats;
import dev.aitransport.memory.Faults;
import dev.aitransport.memory.internal.ChannelStore;
import dev.aitransport.memory.internal.ProtocolDelivery;
import dev.aitransport.memory.internal.StoreCounters;
import dev.aitransport.memory.internal.StoreSettings;
import dev.aitransport.memory.internal.StoredChannel;
import dev.aitransport.memory.internal.WriteOutcome;
import dev.aitransport.memory.internal.WriteRequest;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What all sockets share: the store, the credentials, the faults and the counters. */
public final class ServerState {
  private static final int ABLY_RATE_LIMIT = 50;
  private static final int ABLY_CHANNEL_LIMIT = 200;
  private static final int RETAINED_MESSAGES = 100_000;
  private static final int RETAINED_IDLE_CHANNELS = 10_000;
  private static final int REPLAYED_CHANGES = 1000;

  final Scheduler scheduler;
  final Authenticator authenticator;
  final Connections connections;
  final AccountLimits account;
  final MessageReader reader = new MessageReader();
  final AtomicLong openSockets = new AtomicLong();
  final AtomicLong httpRequests = new AtomicLong();

  private final ChannelStore store;
  private final boolean enforceLimits;
  private final @Nullable Set<String> appendNamespaces;
  private volatile ConnectionFaults connectionFaults = ConnectionFaults.none();

  public ServerState(
      Scheduler scheduler,
      Authenticator authenticator,
      Duration latency,
      int maxMessageSize,
      boolean enforceLimits,
      @Nullable Set<String> appendNamespaces) {
    this.scheduler = scheduler;
    this.authenticator = authenticator;
    this.enforceLimits = enforceLimits;
    this.appendNamespaces = appendNamespaces;
    this.connections = new Connections(scheduler);
    this.store =
        new ChannelStore(
            new StoreSettings(
                scheduler,
                latency,
                maxMessageSize,
                RETAINED_MESSAGES,
                RETAINED_IDLE_CHANNELS,
                REPLAYED_CHANGES),
            Faults.none());
    this.account = new AccountLimits(store);
  }

  public ChannelStore store() {
    return store;
  }

  public void setFaults(Faults faults) {
    store.setFaults(faults.withRateLimit(limit(faults.rateLimit(), ABLY_RATE_LIMIT)));
  }

  public void setConnectionFaults(ConnectionFaults faults) {
    connectionFaults =
        faults
            .withRateLimit(limit(faults.rateLimit(), ABLY_RATE_LIMIT))
            .withChannelLimit(limit(faults.channelLimit(), ABLY_CHANNEL_LIMIT));
  }

  public ServerStats stats() {
    StoreCounters counters = store.counters();
    return new Stats(
        openSockets.get(),
        counters.attachments.sum(),
        counters.publishes.sum(),
        counters.appends.sum(),
        counters.updates.sum(),
        counters.bytes.sum(),
        counters.refusedAppends.sum(),
        counters.rateLimited.sum(),
        httpRequests.get());
  }

  public void renewConnections() {
    connections.sockets().forEach(RealtimeSocket::renew);
  }

  public void failConnections(TransportException cause) {
    connections.sockets().forEach(socket -> socket.fail(cause));
  }

  boolean hasAppendRule(String channel) {
    return appendNamespaces == null || appendNamespaces.contains(channel.split(":", 2)[0]);
  }

  /** Returns a message as a reader of the channel receives it. */
  ObjectNode present(String channel, ProtocolDelivery entry, BodyEncoding format) {
    ObjectNode message = MessageWriter.write(entry, format);
    return hasAppendRule(channel) ? message : message.remove(List.of("serial", "version"));
  }

  ConnectionFaults connectionFaults() {
    return connectionFaults;
  }

  /** Leaves room for a message of the largest size in which JSON escapes every character. */
  int largestBody() {
    return (int)
        Math.min(Integer.MAX_VALUE, Math.max(1 << 20, 8L * store.settings().maxMessageSize()));
  }

  Written write(String channel, WriteRequest write) {
    try {
      account.admitChannel(connectionFaults, channel);
      if (write instanceof WriteRequest.Change && !hasAppendRule(channel)) {
        throw StoredChannel.appendsDisabled(channel);
      }
    } catch (TransportException refusal) {
      store.counters().countRefusal(write);
      return Written.atOnce(WriteOutcome.failed(refusal), false);
    }
    String before = connectionFaults.bareRepeats() ? store.nextSerial() : "";
    return store.with(
        channel,
        topic -> {
          WriteOutcome outcome = topic.write(write);
          boolean repeat = outcome.serials().stream().anyMatch(one -> one.compareTo(before) < 0);
          boolean drop =
              !outcome.serials().isEmpty() && topic.chance(connectionFaults.dropAfterApply());
          return new Written(
              outcome,
              repeat || !hasAppendRule(channel),
              drop,
              topic.tripNanos() + topic.tripNanos());
        });
  }

  /** Runs the task at once if there is no delay. */
  void after(long nanos, Runnable task) {
    if (nanos == 0) {
      task.run();
    } else {
      scheduler.schedule(task, Duration.ofNanos(nanos));
    }
  }

  private int limit(int given, int ablys) {
    return given == 0 && enforceLimits ? ablys : given;
  }

  /** The outcome of a write, and what is to happen to its answer. */
  record Written(
      WriteOutcome outcome, boolean withoutSerials, boolean dropSocket, long delayNanos) {
    static Written atOnce(WriteOutcome outcome, boolean withoutSerials) {
      return new Written(outcome, withoutSerials, false, 0);
    }

    void putSerials(ObjectNode answer) {
      ArrayNode serials = answer.putArray("serials");
      outcome.serials().forEach(serial -> serials.add(withoutSerials ? null : serial));
    }
  }

  private record Stats(
      long connections,
      long attachedChannels,
      long publishes,
      long appends,
      long updates,
      long bytes,
      long refusedAppends,
      long rateLimited,
      long httpRequests)
      implements ServerStats {}
}
