package dev.aitransport.boot.internal;

import dev.aitransport.spi.internal.Require;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The starter's settings. The comments on the components are what IDEs show.
 *
 * @param codec Name of the codec. Needed only if the application's beans fit more than one.
 * @param clientId Ably client id that the agent writes under. Give every instance the same one.
 * @param system System message for an agent that is built from a model or ChatClient bean.
 * @param questionKeys Keys with which such an agent encrypts what an advisor made of a question.
 *     Each is an id, a colon, and 16, 24 or 32 random bytes in base64. The first one encrypts.
 * @param shutdownGrace How long runs may go on at shutdown before they are ended with an error.
 * @param ably How to reach Ably.
 * @param session How runs are written.
 * @param endpoints The HTTP endpoints.
 * @param development The in-process stand-in for Ably.
 * @param health The health indicator.
 */
@ConfigurationProperties("ai-transport")
public record AiTransportProperties(
    @Nullable String codec,
    @DefaultValue("agent") String clientId,
    @Nullable String system,
    @DefaultValue List<String> questionKeys,
    @DefaultValue("20s") Duration shutdownGrace,
    @DefaultValue Ably ably,
    @DefaultValue Session session,
    @DefaultValue Endpoints endpoints,
    @DefaultValue Development development,
    @DefaultValue Health health) {

  public AiTransportProperties {
    Require.notNegative(shutdownGrace, "ai-transport.shutdown-grace");
  }

  @Override
  public String toString() {
    return "AiTransportProperties[keys hidden]";
  }

  /**
   * How to reach Ably.
   *
   * @param key Ably API key. Defaults to the environment variable ABLY_API_KEY.
   * @param local Address of a local server to use in place of Ably, such as that of "ait serve".
   * @param channelRate The account's limit of messages a second on one channel, or 0 for none.
   * @param connectionRate The account's limit of messages a second on one connection, or 0 for
   *     none.
   * @param maxConnections Most connections to Ably that may be open at once.
   */
  public record Ably(
      @Nullable String key,
      @Nullable URI local,
      @DefaultValue("50") int channelRate,
      @DefaultValue("50") int connectionRate,
      @DefaultValue("50") int maxConnections) {
    @Override
    public String toString() {
      return "Ably[key hidden]";
    }
  }

  /**
   * How runs are written.
   *
   * @param appendInterval Least time between two appends to a stream.
   * @param stallTimeout How long a run may be silent before it fails.
   * @param maxInvocations Most invocations that are answered at once. Others get status 429.
   */
  public record Session(
      @DefaultValue("40ms") Duration appendInterval,
      @DefaultValue("5m") Duration stallTimeout,
      @DefaultValue("10000") int maxInvocations) {}

  /**
   * The HTTP endpoints.
   *
   * @param chatPath Path that takes invocations.
   * @param tokenPath Path that issues Ably tokens.
   * @param tokenLifetime How long a token is valid, from a second to an hour. Less than a minute
   *     keeps clients renewing.
   * @param maxBodySize Largest invocation body, up to 100MB. Larger ones get status 413.
   */
  public record Endpoints(
      @DefaultValue("/api/chat") String chatPath,
      @DefaultValue("/api/token") String tokenPath,
      @DefaultValue("10m") Duration tokenLifetime,
      @DefaultValue("64KB") DataSize maxBodySize) {
    public Endpoints {
      Require.that(
          chatPath.startsWith("/") && tokenPath.startsWith("/") && !chatPath.equals(tokenPath),
          "ai-transport.endpoints.chat-path and token-path must differ and start with /");
      Require.that(
          maxBodySize.toBytes() > 0 && maxBodySize.compareTo(DataSize.ofMegabytes(100)) <= 0,
          "ai-transport.endpoints.max-body-size must be from 1B to 100MB");
    }
  }

  /**
   * The in-process stand-in for Ably.
   *
   * @param enabled Whether to use an in-process server in place of Ably. Unless there is a
   *     ChannelAuthorizer bean, anyone may then use any conversation. Never for production.
   * @param port Port of that server on 127.0.0.1, or 0 for a free one.
   */
  public record Development(
      @DefaultValue("false") boolean enabled, @DefaultValue("8090") int port) {}

  /**
   * The health indicator.
   *
   * @param channel Channel that the health indicator attaches to. Nothing is published on it.
   */
  public record Health(@DefaultValue("ai:health") String channel) {}
}
