package dev.aitransport.ably.internal;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Places channels on connections, which it opens and closes. For the loop only. */
final class ConnectionPool {
  /** The messages a second that a channel is taken to need, when busy and when quiet. */
  private static final double BUSY_RATE = 12.5;

  private static final double QUIET_RATE = 2.5;

  /** How often a new connection is tried before its channels crowd onto the open ones. */
  private static final int TRIES_AT_A_CONNECTION = 4;

  /** How long the account is taken to be at its limit, after Ably has said so. */
  private static final Duration FULL_FOR = Duration.ofSeconds(10);

  private final ClientRuntime hub;
  private final AblySettings settings;
  private final List<Member> members = new ArrayList<>();
  private final Map<String, SharedChannel> byName = new HashMap<>();
  private long fullUntil;

  ConnectionPool(ClientRuntime hub, AblySettings settings) {
    this.hub = hub;
    this.settings = settings;
    this.fullUntil = System.nanoTime();
  }

  /** Returns the channel that handles on this name share. The caller holds it at once. */
  SharedChannel channel(String name) {
    SharedChannel channel = byName.get(name);
    if (channel == null || !isUsable(channel.connection())) {
      Member member = place();
      channel = new SharedChannel(name, member.connection, this::remove);
      member.add(channel);
      byName.put(name, channel);
    }
    return channel;
  }

  CompletableFuture<Void> close(TransportException cause) {
    List<CompletableFuture<Void>> closing = new ArrayList<>();
    for (Member member : List.copyOf(members)) {
      member.failChannels(cause);
      closing.add(member.close());
    }
    return CompletableFuture.allOf(closing.toArray(CompletableFuture<?>[]::new));
  }

  private void remove(SharedChannel channel) {
    byName.remove(channel.name(), channel);
    members.forEach(member -> member.remove(channel));
  }

  /** Fills the oldest connections first, so that the newest go idle when load falls. */
  private Member place() {
    List<Member> withRoom = withRoom();
    int rate = settings.connectionRate();
    for (Member member : withRoom) {
      if (rate == 0 || member.channels.isEmpty() || member.load() + BUSY_RATE <= rate) {
        return member;
      }
    }
    boolean accountFull = !withRoom.isEmpty() && System.nanoTime() - fullUntil < 0;
    long usable = members.stream().filter(one -> isUsable(one.connection)).count();
    if (usable < settings.maxConnections() && !accountFull) {
      return open(0);
    }
    return leastLoaded(withRoom, accountFull).orElseThrow(this::tooManyChannels);
  }

  private Member open(int refusals) {
    Member member = new Member(refusals);
    members.add(member);
    return member;
  }

  private List<Member> withRoom() {
    return members.stream()
        .filter(one -> isUsable(one.connection))
        .filter(one -> one.channels.size() < settings.channelsPerConnection())
        .toList();
  }

  private static Optional<Member> leastLoaded(List<Member> candidates, boolean connectedFirst) {
    return candidates.stream()
        .min(
            Comparator.comparing((Member one) -> connectedFirst && !one.connection.isConnected())
                .thenComparingDouble(Member::load));
  }

  /** Finds the channels of a connection that Ably would not open another home. */
  private void rehome(Member refused, TransportException cause) {
    boolean atLimit = cause.code() == AblyErrors.CONNECTION_LIMIT;
    if (atLimit) {
      fullUntil = System.nanoTime() + FULL_FOR.toNanos();
    }
    Member retry = null;
    for (SharedChannel channel : List.copyOf(refused.channels)) {
      Member home = leastLoaded(withRoom(), true).orElse(null);
      boolean crowd = atLimit || refused.refusals + 1 >= TRIES_AT_A_CONNECTION;
      if (home == null || !crowd || !(atLimit || home.connection.isConnected())) {
        if (atLimit && !channel.hasSubscribers()) {
          channel.end(cause);
          continue;
        }
        retry = retry == null ? open(refused.refusals + 1) : retry;
        home = retry;
      }
      refused.channels.remove(channel);
      home.add(channel);
      channel.moveTo(home.connection, cause);
    }
  }

  private boolean isUsable(Connection connection) {
    return connection.failure() == null || !hub.clients().areOwned();
  }

  private TransportException tooManyChannels() {
    return new TransportException(
        AblyErrors.TOO_MANY_CHANNELS,
        "Every connection has its "
            + settings.channelsPerConnection()
            + " channels. Close sessions that are finished, or "
            + (hub.clients().areOwned()
                ? "raise maxConnections."
                : "build AblyChannels from ClientOptions, so that it can open more connections."));
  }

  private final class Member {
    private final Set<SharedChannel> channels = new HashSet<>();
    private final Connection connection;
    private final int refusals;
    private Registration idle = () -> {};

    /** Takes how many connections in a row Ably has refused to this one's channels. */
    Member(int refusals) {
      this.refusals = refusals;
      Duration pause = refusals == 0 ? Duration.ZERO : Futures.backoff(refusals + 2, hub.loop());
      this.connection = new Connection(hub, pause, this::fail);
    }

    void add(SharedChannel channel) {
      idle.close();
      channels.add(channel);
    }

    double load() {
      return channels.stream().mapToDouble(one -> one.isBusy() ? BUSY_RATE : QUIET_RATE).sum();
    }

    void remove(SharedChannel channel) {
      if (channels.remove(channel)) {
        closeWhenIdle();
      }
    }

    private void fail(TransportException cause) {
      if (connection.isReplacedAfter(cause)) {
        rehome(this, cause);
      } else {
        failChannels(cause);
      }
      closeWhenIdle();
    }

    void failChannels(TransportException cause) {
      List.copyOf(channels).forEach(channel -> channel.end(cause));
    }

    CompletableFuture<Void> close() {
      idle.close();
      members.remove(this);
      return connection.close();
    }

    private void closeWhenIdle() {
      if (channels.isEmpty() && members.contains(this) && hub.clients().areOwned()) {
        idle.close();
        Duration delay = isUsable(connection) ? settings.idleTimeout() : Duration.ZERO;
        idle = hub.loop().schedule(this::close, delay);
      }
    }
  }
}
