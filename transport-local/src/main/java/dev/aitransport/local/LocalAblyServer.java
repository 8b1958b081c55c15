package dev.aitransport.local;

import dev.aitransport.local.internal.Authenticator;
import dev.aitransport.local.internal.MessageWriter;
import dev.aitransport.local.internal.ServerSockets;
import dev.aitransport.local.internal.ServerState;
import dev.aitransport.memory.Faults;
import dev.aitransport.memory.internal.StoreSettings;
import dev.aitransport.memory.internal.StoredChannel;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Require;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A server on 127.0.0.1 that Ably's own clients can use in place of the service: WebSocket and REST
 * on one port, in JSON or msgpack. It keeps messages in memory and has no TLS, so it is for
 * development and tests only. Its methods are thread-safe.
 */
public final class LocalAblyServer implements AutoCloseable {
  private final ServerSockets network;
  private final ServerState service;
  private final int port;

  private LocalAblyServer(Builder settings) {
    network = new ServerSockets();
    Authenticator authenticator = new Authenticator(settings.key, network.scheduler());
    service =
        new ServerState(
            network.scheduler(),
            authenticator,
            settings.latency,
            settings.maxMessageSize,
            settings.enforceLimits,
            settings.appendNamespaces);
    service.setFaults(settings.faults);
    service.setConnectionFaults(settings.connectionFaults);
    port = network.listen(settings.port, service);
  }

  /** Starts a server on a free port that accepts any key and has no faults or rate limits. */
  public static LocalAblyServer start() {
    return builder().start();
  }

  /** Returns a builder with the settings of {@link #start()}. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns {@code http://127.0.0.1:PORT}. */
  public URI uri() {
    return URI.create("http://127.0.0.1:" + port);
  }

  /** Returns the port that the server listens on. */
  public int port() {
    return port;
  }

  /** Replaces the faults of the channels from now on. */
  public void setFaults(Faults faults) {
    service.setFaults(faults);
  }

  /** Replaces the faults of the sockets from now on. */
  public void setConnectionFaults(ConnectionFaults faults) {
    service.setConnectionFaults(faults);
  }

  /** Closes every socket without a word, as a network failure would. Clients may resume. */
  public void dropConnections() {
    network.dropSockets();
  }

  /**
   * Renews every connection, as Ably does before a token expires. A client with a token is asked
   * for a new one, and a client with a key is sent its connection's details again.
   */
  public void renewConnections() {
    network.runAndWait(service::renewConnections);
  }

  /** Ends every connection for good with this error, as Ably does far past a limit (42920). */
  public void failConnections(TransportException cause) {
    network.runAndWait(() -> service.failConnections(cause));
  }

  /** Tells each client attached to the channel that it may have missed messages. */
  public void forceDiscontinuity(String channel) {
    network.runAndWait(() -> service.store().run(channel, topic -> topic.interrupt(Duration.ZERO)));
  }

  /** Returns the latest version of each stored message, oldest first, with JSON data parsed. */
  public List<WireMessage> history(String channel) {
    return service.store().with(channel, StoredChannel::everything).stream()
        .map(MessageWriter::decoded)
        .toList();
  }

  /** Forgets the channel's stored messages, as when they expire. Clients are not told. */
  public void dropMessages(String channel) {
    service.store().run(channel, StoredChannel::clear);
  }

  /** Returns the counters as they are now. */
  public ServerStats stats() {
    return service.stats();
  }

  /** Closes every socket and waits for the server's thread to end. Further calls do nothing. */
  @Override
  public void close() {
    network.close();
  }

  /** The settings of a server. */
  public static final class Builder {
    private int port;
    private @Nullable String key;
    private int maxMessageSize = StoreSettings.ABLY_MESSAGE_SIZE;
    private Duration latency = Duration.ZERO;
    private boolean enforceLimits;
    private @Nullable Set<String> appendNamespaces;
    private Faults faults = Faults.none();
    private ConnectionFaults connectionFaults = ConnectionFaults.none();

    private Builder() {}

    /** Sets the port. The default, 0, takes a free one. */
    public Builder port(int port) {
      Require.that(port >= 0 && port <= 65535, "The port must be from 0 to 65535, but is " + port);
      this.port = port;
      return this;
    }

    /**
     * Accepts only this key, in the form {@code app.name:secret}, and tokens signed with it, whose
     * expiry, client id and capability are then enforced.
     */
    public Builder key(String key) {
      Require.that(key.matches("[^:]+:[^:]+"), "The key must have the form app.name:secret");
      this.key = key;
      return this;
    }

    /** Sets the most bytes in a batch, or in a message with its appends. The default is 64 KiB. */
    public Builder maxMessageSize(int bytes) {
      this.maxMessageSize = Require.positive(bytes, "maxMessageSize");
      return this;
    }

    /** Delays each delivery by this time, and each answer to a write by twice this time. */
    public Builder latency(Duration oneWay) {
      this.latency = Require.notNegative(oneWay, "latency");
      return this;
    }

    /**
     * Applies Ably's limits wherever the faults set none: 50 messages a second for each channel and
     * from each connection, and 200 channels for each connection.
     */
    public Builder enforceLimits() {
      this.enforceLimits = true;
      return this;
    }

    /**
     * Gives only these namespaces the channel rule that allows appends; by default all have it. A
     * namespace is a channel's name up to its first colon. Elsewhere messages have no serial, and a
     * change is refused (93002).
     */
    public Builder appendNamespaces(String... namespaces) {
      for (String namespace : namespaces) {
        Require.that(
            !namespace.isEmpty() && !namespace.contains(":"),
            "A namespace is a channel's name up to its first colon, such as ai, but this is '"
                + namespace
                + "'");
      }
      this.appendNamespaces = Set.copyOf(List.of(namespaces));
      return this;
    }

    /** Sets the faults of the channels to start with. */
    public Builder faults(Faults faults) {
      this.faults = faults;
      return this;
    }

    /** Sets the faults of the sockets to start with. */
    public Builder connectionFaults(ConnectionFaults faults) {
      this.connectionFaults = faults;
      return this;
    }

    /**
     * Starts a server, which the caller closes.
     *
     * @throws TransportException if the port is taken
     */
    public LocalAblyServer start() {
      return new LocalAblyServer(this);
    }
  }
}
