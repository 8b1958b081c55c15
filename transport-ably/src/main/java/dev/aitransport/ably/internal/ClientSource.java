package dev.aitransport.ably.internal;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Require;
import io.ably.lib.debug.DebugOptions;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ClientOptions;
import io.ably.lib.types.Param;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Where ably-java clients come from: the application's one, or new ones made from options. */
public final class ClientSource {
  private static final String PLACEHOLDER_KEY = "local.key:secret";
  private static final int RETRY_MILLIS = 2000;

  private final @Nullable AblyRealtime borrowed;
  private final ClientOptions options;
  private final @Nullable ProtocolGuard borrowedGuard;

  /** A client, and its guard unless the JVM forbids one. */
  record Client(AblyRealtime realtime, @Nullable ProtocolGuard guard) {}

  private ClientSource(@Nullable AblyRealtime borrowed, ClientOptions options) {
    Require.that(
        options.echoMessages && !"false".equals(Param.getFirst(options.transportParams, "echo")),
        "The Ably client has echo off, but sessions need their own messages delivered back."
            + " Set ClientOptions.echoMessages to true.");
    this.borrowed = borrowed;
    this.options = options;
    this.borrowedGuard = borrowed != null ? ProtocolGuard.of(borrowed) : null;
  }

  public static ClientSource borrowed(AblyRealtime client) {
    return new ClientSource(client, client.options);
  }

  public static ClientSource owned(
      ClientOptions given, @Nullable URI localServer, Duration timeout) {
    DebugOptions options = copy(given);
    if (options.key != null) {
      options.key = ApiKey.parse(options.key).text();
    } else if (options.authCallback == null
        && options.authUrl == null
        && options.token == null
        && options.tokenDetails == null) {
      Require.that(localServer != null, "Ably needs credentials. Set a key or a token callback.");
      options.key = PLACEHOLDER_KEY;
    }
    if (localServer != null) {
      LocalOnly.apply(options, localServer);
    }
    if (options.transportFactory == null) {
      options.transportFactory = TidyTransport::new;
    }
    // After ably-java's own pause of 15 to 30 s, a short outage would have outlasted every timeout.
    ClientOptions defaults = new ClientOptions();
    if (options.disconnectedRetryTimeout == defaults.disconnectedRetryTimeout) {
      options.disconnectedRetryTimeout = RETRY_MILLIS;
    }
    if (options.channelRetryTimeout == defaults.channelRetryTimeout) {
      options.channelRetryTimeout = RETRY_MILLIS;
    }
    options.autoConnect = false;
    // A recovery key belongs to one connection, and there may be many.
    options.recover = null;
    // A request that has been given up on should not keep its thread.
    options.httpRequestTimeout = (int) Math.min(options.httpRequestTimeout, timeout.toMillis());
    return new ClientSource(null, options);
  }

  /** Copies every option. {@code ClientOptions.copy} leaves out fallback hosts, among others. */
  public static DebugOptions copy(ClientOptions options) {
    DebugOptions copy = new DebugOptions();
    Class<?> type = options instanceof DebugOptions ? DebugOptions.class : ClientOptions.class;
    try {
      for (Field field : type.getFields()) {
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.FINAL)) == 0) {
          field.set(copy, field.get(options));
        }
      }
    } catch (IllegalAccessException unexpected) {
      throw Failures.of(unexpected, TransportException.INTERNAL, "Copying ClientOptions");
    }
    return copy;
  }

  /** Returns whether native writes are safe from token renewals and failed resumes. */
  public boolean areGuarded() {
    return borrowed == null || borrowedGuard != null;
  }

  boolean areOwned() {
    return borrowed == null;
  }

  @Nullable String configuredClientId() {
    return options.clientId;
  }

  Client next() throws AblyException {
    if (borrowed != null) {
      return new Client(borrowed, borrowedGuard);
    }
    DebugOptions copy = copy(options);
    AblyLog.redirect(copy);
    ProtocolGuard guard = ProtocolGuard.ofNewClient(copy);
    return new Client(guard.client(), guard);
  }
}
