package dev.aitransport.local.internal;

import dev.aitransport.memory.internal.RateLimiter;
import dev.aitransport.memory.internal.WriteOutcome;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The realtime connections, each kept for a while after its socket has gone, to be resumed. */
final class Connections {
  static final Duration RESUMABLE_FOR = Duration.ofMinutes(2);

  private static final int KEPT_ANSWERS = 4096;

  private final Scheduler scheduler;
  private final Map<String, Connection> byKey = new HashMap<>();

  Connections(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** Resumes the connection with the key if it is this client's, and otherwise opens a new one. */
  Connection claim(@Nullable String key, @Nullable String clientId, RealtimeSocket socket) {
    Connection connection = byKey.get(key);
    if (connection == null || !Objects.equals(connection.clientId, clientId)) {
      connection = new Connection(clientId, new RateLimiter(scheduler.nanoTime()));
      byKey.put(connection.key, connection);
    }
    RealtimeSocket previous = connection.socket;
    connection.socket = socket;
    connection.expiry.close();
    if (previous != null) {
      previous.drop();
    }
    return connection;
  }

  boolean knows(@Nullable String key) {
    return byKey.containsKey(key);
  }

  List<RealtimeSocket> sockets() {
    return byKey.values().stream().flatMap(one -> Stream.ofNullable(one.socket)).toList();
  }

  void release(Connection connection, RealtimeSocket socket, boolean resumable) {
    if (!socket.equals(connection.socket)) {
      return;
    }
    connection.socket = null;
    if (resumable) {
      connection.expiry = scheduler.schedule(() -> byKey.remove(connection.key), RESUMABLE_FOR);
    } else {
      byKey.remove(connection.key);
    }
  }

  /** What outlives a socket. */
  static final class Connection {
    final String id = UUID.randomUUID().toString().substring(24);
    final String key = id + "!" + UUID.randomUUID();
    final RateLimiter limiter;

    private final @Nullable String clientId;
    private final NavigableMap<Long, ServerState.Written> answers = new TreeMap<>();
    private @Nullable RealtimeSocket socket;
    private Registration expiry = () -> {};

    private Connection(@Nullable String clientId, RateLimiter limiter) {
      this.clientId = clientId;
      this.limiter = limiter;
    }

    /** Returns the answer to a frame that was sent before, or null if the frame is new. */
    ServerState.@Nullable Written earlierAnswer(long msgSerial) {
      if (answers.size() == KEPT_ANSWERS && msgSerial < answers.firstKey()) {
        return ServerState.Written.atOnce(
            WriteOutcome.failed(
                new TransportException(
                    TransportException.INTERNAL,
                    "This frame came before, too long ago to tell its outcome")),
            false);
      }
      return answers.get(msgSerial);
    }

    void remember(long msgSerial, ServerState.Written answer) {
      answers.put(msgSerial, answer);
      if (answers.size() > KEPT_ANSWERS) {
        answers.pollFirstEntry();
      }
    }
  }
}
