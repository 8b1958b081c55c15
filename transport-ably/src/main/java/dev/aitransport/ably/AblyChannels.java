package dev.aitransport.ably;

import dev.aitransport.ably.internal.AblySettings;
import dev.aitransport.ably.internal.ApiKey;
import dev.aitransport.ably.internal.ClientRuntime;
import dev.aitransport.ably.internal.ClientSource;
import dev.aitransport.ably.internal.LocalOnly;
import dev.aitransport.ably.internal.NameChecks;
import dev.aitransport.ably.internal.NativeCalls;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Require;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.rest.Auth;
import io.ably.lib.types.ClientOptions;
import java.net.URI;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Channels on Ably. One instance serves a whole application, and is safe to share between threads.
 *
 * <p>It connects on first use. Writes share Ably's rate limits in a fair queue. Unless it was given
 * the application's own client, it opens more connections as load grows and closes idle ones.
 */
public final class AblyChannels implements Channels, AutoCloseable {
  /** How messages are written. */
  public enum Writer {
    /**
     * {@link #NATIVE} if ably-java has it and it is safe on the client, otherwise {@link #REST}.
     */
    AUTO,
    /** Over the realtime connection. Needs ably-java 1.6 or later. */
    NATIVE,
    /** One HTTP request a write, which counts towards the account's HTTP quota. */
    REST
  }

  private static final System.Logger LOG = System.getLogger(AblyChannels.class.getName());
  private static final String UNGUARDED =
      "This JVM or this ably-java does not let the native writer guard the application's client"
          + " against token renewals. Build AblyChannels from ClientOptions.";

  static {
    // On the module path, this is how the module reaches ably-java on the class path.
    Module ours = AblyChannels.class.getModule();
    ours.addReads(AblyChannels.class.getClassLoader().getUnnamedModule());
  }

  private final ClientRuntime hub;

  private AblyChannels(ClientRuntime hub) {
    this.hub = hub;
  }

  /** Returns channels on Ably's service, for a server that holds an API key. */
  public static AblyChannels create(String key, String clientId) {
    return builder().key(key).clientId(clientId).build();
  }

  /**
   * Returns channels on a local server that needs no key. Nothing else is contacted.
   *
   * @param server such as {@code http://127.0.0.1:8080}
   */
  public static AblyChannels local(URI server, @Nullable String clientId) {
    return builder().local(server).clientId(clientId).build();
  }

  /** Starts a builder that needs a key, a token callback or a local server. */
  public static Builder builder() {
    return new Builder(null, new ClientOptions());
  }

  /** Starts a builder that opens and closes its own connections, from a copy of the options. */
  public static Builder builder(ClientOptions options) {
    return new Builder(null, options);
  }

  /**
   * Starts a builder that uses the application's client as its one connection, never closing it.
   * The native writer adds a listener for the client's raw frames, which keeps a token renewal from
   * losing writes, and stays for the client's life.
   */
  public static Builder builder(AblyRealtime client) {
    return new Builder(client, client.options);
  }

  /**
   * {@inheritDoc} Any number of handles may be open on one name.
   *
   * @throws TransportException if Ably does not allow the name
   */
  @Override
  public Channel open(String name) {
    return hub.open(NameChecks.channel(name));
  }

  /**
   * Fails what is unfinished, releases every channel, and closes the connections that this instance
   * opened, waiting a few seconds at most. Close sessions first, so that their runs can end.
   */
  @Override
  public void close() {
    hub.close();
  }

  /** Configures {@link AblyChannels}. A bad setting throws a {@link TransportException}. */
  public static final class Builder {
    private final @Nullable AblyRealtime client;
    private final ClientOptions options;
    private @Nullable URI localServer;
    private Writer writer = Writer.AUTO;
    private @Nullable NativeCalls nativeCalls = NativeCalls.INSTALLED;
    private boolean wholeAppends;
    private int maxMessageSize;
    private int channelRate = 50;
    private int connectionRate = 50;
    private int channelsPerConnection = 200;
    private int maxConnections = 50;
    private Duration idleTimeout = Duration.ofSeconds(30);
    private Duration timeout = Duration.ofSeconds(8);

    private Builder(@Nullable AblyRealtime client, ClientOptions options) {
      this.client = client;
      this.options = ClientSource.copy(options);
    }

    /** Authenticates with an API key, {@code appId.keyId:secret}. */
    public Builder key(String key) {
      ownOptions("key").key = ApiKey.parse(key).text();
      return this;
    }

    /**
     * Authenticates with tokens, such as those of {@link AblyTokens}. The callback may block. It is
     * asked once for each connection, and again whenever a token has expired.
     */
    public Builder tokenCallback(Supplier<String> tokens) {
      Auth.TokenCallback callback = unused -> tokens.get();
      ownOptions("tokenCallback").authCallback = callback;
      return this;
    }

    /** Sets the identity that writes carry. With null it is the token's, if any. */
    public Builder clientId(@Nullable String clientId) {
      ownOptions("clientId").clientId = clientId == null ? null : NameChecks.clientId(clientId);
      return this;
    }

    /**
     * Contacts this local server and nothing else. Without a key or a token callback, a placeholder
     * key is sent.
     *
     * @param server an {@code http} address on loopback, such as {@code http://127.0.0.1:8080}
     */
    public Builder local(URI server) {
      ownOptions("local");
      localServer = LocalOnly.check(server);
      return this;
    }

    /** Chooses how messages are written. The default is {@link Writer#AUTO}. */
    public Builder writer(Writer value) {
      writer = value;
      return this;
    }

    /**
     * Asks Ably to deliver each append as the whole message ({@code appendMode=full}). Traffic then
     * grows with the square of a reply's length, so it is off by default.
     */
    public Builder wholeAppends(boolean value) {
      wholeAppends = value;
      return this;
    }

    /** Sets the most bytes of a message. The default is what the connection reports. */
    public Builder maxMessageSize(int bytes) {
      maxMessageSize = Require.positive(bytes, "maxMessageSize");
      return this;
    }

    /** Sets Ably's limit for one channel: 50 messages a second by default, 0 for none. */
    public Builder channelRate(int perSecond) {
      channelRate = limit(perSecond, "channelRate");
      return this;
    }

    /** Sets Ably's limit for one connection: 50 messages a second by default, 0 for none. */
    public Builder connectionRate(int perSecond) {
      connectionRate = limit(perSecond, "connectionRate");
      return this;
    }

    /** Sets Ably's limit of channels on one connection: 200 by default, 0 for none. */
    public Builder channelsPerConnection(int channels) {
      channelsPerConnection = limit(channels, "channelsPerConnection");
      return this;
    }

    /** Sets how many connections may be open at once. The default is 50. */
    public Builder maxConnections(int connections) {
      ownOptions("maxConnections");
      maxConnections = Require.positive(connections, "maxConnections");
      return this;
    }

    /** Sets how long a connection without channels stays open. The default is 30 s. */
    public Builder idleTimeout(Duration value) {
      idleTimeout = Require.notNegative(value, "idleTimeout");
      return this;
    }

    /**
     * Sets how long an attach, a write or a page of history may take, queueing included. The
     * default of 8 s is less than an encoder gives each try, so that this failure is the one seen.
     */
    public Builder timeout(Duration value) {
      timeout = Require.positive(value, "timeout");
      return this;
    }

    /** Lets tests stand in for the calls of another ably-java. */
    Builder nativeCalls(@Nullable NativeCalls value) {
      nativeCalls = value;
      return this;
    }

    /** Returns the channels, without any I/O. */
    public AblyChannels build() {
      Require.that(
          writer != Writer.NATIVE || nativeCalls != null,
          "The native writer needs ably-java 1.6 or later. Upgrade it, or use Writer.AUTO.");
      NativeCalls calls = writer == Writer.REST ? null : nativeCalls;
      ClientSource clients =
          client == null
              ? ClientSource.owned(options, localServer, timeout)
              : ClientSource.borrowed(client);
      if (calls != null && !clients.areGuarded()) {
        Require.that(writer == Writer.AUTO, UNGUARDED);
        LOG.log(System.Logger.Level.WARNING, UNGUARDED + " Until then, writes go over REST.");
        calls = null;
      }
      AblySettings settings =
          new AblySettings(
              calls,
              wholeAppends,
              maxMessageSize,
              channelRate,
              connectionRate,
              channelsPerConnection == 0 ? Integer.MAX_VALUE : channelsPerConnection,
              client == null ? maxConnections : 1,
              idleTimeout,
              timeout);
      return new AblyChannels(new ClientRuntime(clients, settings));
    }

    private ClientOptions ownOptions(String setting) {
      Require.that(
          client == null,
          setting + " does not apply to the application's own client. Build from ClientOptions.");
      return options;
    }

    private static int limit(int value, String name) {
      Require.that(value >= 0, name + " must be positive, or 0 for no limit, but is " + value);
      return value;
    }
  }
}
