package dev.aitransport.ably.internal;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Places channels on connections, which it opens and closes. For the loop only. */
final class Pool {
  /** The messages a second that a channel is taken to need, when busy and when quiet. */
  private static final double BUSY_RATE = 12.5;

  private static final double QUIET_RATE = 2.5;

  private final Hub hub;
  private final Settings settings;
  private final List<Member> members = new ArrayList<>();
  private final Map<String, SharedChannel> byName = new HashMap<>();

  Pool(Hub hub, Settings settings) {
    this.hub = hub;
    this.settings = settings;
  }

  /** Returns the channel that handles on this name share. The caller holds it at once. */
  SharedChannel channel(String name) {
    SharedChannel channel = byName.get(name);
    if (channel == null || !isUsable(channel.connection())) {
      Member member = place();
      channel = new SharedChannel(name, member.connection, member::remove);
      member.idle.close();
      member.channels.add(channel);
      byName.put(name, channel);
    }
    return channel;
  }

  CompletableFuture<Void> close(TransportException cause) {
    List<CompletableFuture<Void>> closing = new ArrayList<>();
    for (Member member : List.copyOf(members)) {
      member.fail(cause);
      closing.add(member.close());
    }
    return CompletableFuture.allOf(closing.toArray(CompletableFuture<?>[]::new));
  }

  /** Fills the oldest connections first, so that the newest go idle when load falls. */
  private Member place() {
    List<Member> usable = members.stream().filter(one -> isUsable(one.connection)).toList();
    List<Member> notFull =
        usable.stream()
            .filter(one -> one.channels.size() < settings.channelsPerConnection())
            .toList();
    int rate = settings.connectionRate();
    for (Member member : notFull) {
      if (rate == 0 || member.channels.isEmpty() || member.load() + BUSY_RATE <= rate) {
        return member;
      }
    }
    if (usable.size() < settings.maxConnections()) {
      Member member = new Member();
      members.add(member);
      return member;
    }
    return notFull.stream()
        .min(Comparator.comparingDouble(Member::load))
        .orElseThrow(this::tooManyChannels);
  }

  private boolean isUsable(Connection connection) {
    return connection.failure() == null || !hub.clients().areOwned();
  }

  private TransportException tooManyChannels() {
    return new TransportException(
        Errors.TOO_MANY_CHANNELS,
        "Every connection has its "
            + settings.channelsPerConnection()
            + " channels. Close sessions that are finished, or "
            + (hub.clients().areOwned()
                ? "raise maxConnections."
                : "build AblyChannels from ClientOptions, so that it can open more connections."));
  }

  private final class Member {
    private final Set<SharedChannel> channels = new HashSet<>();
    private final Connection connection = new Connection(hub, this::fail);
    private Registration idle = () -> {};

    double load() {
      return channels.stream().mapToDouble(one -> one.isBusy() ? BUSY_RATE : QUIET_RATE).sum();
    }

    void remove(SharedChannel channel) {
      channels.remove(channel);
      byName.remove(channel.name(), channel);
      closeWhenIdle();
    }

    void fail(TransportException cause) {
      List.copyOf(channels).forEach(channel -> channel.failed(cause));
      closeWhenIdle();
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
