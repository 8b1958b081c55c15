package dev.aitransport.boot.internal;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.ably.AblyTokens;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Require;
import java.net.URI;
import java.util.Optional;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** Where Ably is and which key opens it. In development it owns the server. */
final class AblyAccess implements AutoCloseable {
  /** What {@link AblyChannels#local} sends, so that local clients need no set-up either. */
  private static final String LOCAL_KEY = "local.key:secret";

  private static final Log LOG = LogFactory.getLog(AblyAccess.class);

  private final @Nullable String key;
  private final @Nullable URI local;
  private final Runnable stopServer;

  private AblyAccess(@Nullable String key, @Nullable URI local, Runnable stopServer) {
    this.key = key;
    this.local = local;
    this.stopServer = stopServer;
  }

  static AblyAccess of(
      AiTransportProperties properties, Environment environment, @Nullable ClassLoader loader) {
    if (properties.development().enabled()) {
      Require.that(
          ClassUtils.isPresent("dev.aitransport.local.LocalAblyServer", loader),
          "ai-transport.development.enabled needs the dependency dev.aitransport:transport-local.");
      return InProcess.start(properties.development().port());
    }
    URI local = properties.ably().local();
    String key = properties.ably().key();
    if (!StringUtils.hasText(key)) {
      key = local == null ? environment.getProperty("ABLY_API_KEY") : LOCAL_KEY;
    }
    return new AblyAccess(StringUtils.hasText(key) ? key : null, local, () -> {});
  }

  /** Returns the address of the server that stands in for Ably, if one does. */
  @Nullable URI local() {
    return local;
  }

  AblyChannels.Builder channels() {
    if (key == null) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "There is no Ably key. Set ai-transport.ably.key or ABLY_API_KEY, or work without Ably by"
              + " setting ai-transport.development.enabled=true.");
    }
    AblyChannels.Builder builder = AblyChannels.builder().key(key);
    return local == null ? builder : builder.local(local);
  }

  Optional<AblyTokens> tokens() {
    return Optional.ofNullable(key).map(AblyTokens::fromKey);
  }

  @Override
  public void close() {
    stopServer.run();
  }

  /** A class of its own, so that only development loads transport-local. */
  private static final class InProcess {
    static AblyAccess start(int port) {
      LocalAblyServer server = LocalAblyServer.builder().port(port).key(LOCAL_KEY).start();
      LOG.warn(
          """

          ************************************************************************
          AI Transport is in DEVELOPMENT MODE. Never use this in production.
          A server at %s stands in for Ably; any key is ignored.
          Conversations are lost when the application stops.
          Without a ChannelAuthorizer bean, anyone may use any conversation.
          ************************************************************************"""
              .formatted(server.uri()));
      return new AblyAccess(LOCAL_KEY, server.uri(), server::close);
    }
  }
}
