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
 * @param session How runs are written and read, and who is trusted.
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
   * How runs are written and read, and who is trusted.
   *
   * @param appendInterval Least time between two appends to a stream.
   * @param stallTimeout How long a run may be silent before it fails.
   * @param writeTimeout How long a write, an attach or a fetch is tried.
   * @param idWindow How long the channel recognises a repeated publish by its id.
   * @param inputTimeout How long the agent waits for an invocation's input to appear.
   * @param idleTimeout How long an unused channel stays open.
   * @param maxInvocations Most invocations that are answered at once. Others get status 429.
   * @param pageSize Channel messages in a page of history, up to 1000.
   * @param maxConversationBytes Heap that one conversation may take before its oldest messages are
   *     forgotten.
   * @param maxTotalBytes Heap that all conversations may take together. Defaults to a quarter of
   *     the maximum heap.
   * @param keepUnfinishedRuns Whether prompts keep earlier runs that failed or were cancelled.
   * @param keepSuspendedRuns Whether a suspended run can still be answered after a Stop or a newer
   *     question.
   * @param endDeadRuns Whether to end the runs of agents that have died.
   * @param failUnconfirmedRuns Whether a run that is ended by hand fails if some of its output is
   *     not on the channel.
   * @param agentClientIds The only client ids that may speak as the agent, beside its own. Without
   *     any, all may that ask no questions in the conversation.
   * @param keepAskersReplies Whether prompts keep replies that were published by someone who also
   *     asks questions in the conversation. A user can then put words in the assistant's mouth.
   * @param keepUnidentifiedReplies Whether replies without a client id, as old servers wrote them,
   *     count although agent-client-ids is set. Turn it off if users can get tokens without an id.
   * @param whoMayCancel Who may stop a run.
   * @param whoMayAnswer Who may approve or answer a run's tool calls, or steer it.
   */
  public record Session(
      @DefaultValue("40ms") Duration appendInterval,
      @DefaultValue("5m") Duration stallTimeout,
      @DefaultValue("30s") Duration writeTimeout,
      @DefaultValue("2m") Duration idWindow,
      @DefaultValue("30s") Duration inputTimeout,
      @DefaultValue("30s") Duration idleTimeout,
      @DefaultValue("10000") int maxInvocations,
      @DefaultValue("100") int pageSize,
      @DefaultValue("256MB") DataSize maxConversationBytes,
      @Nullable DataSize maxTotalBytes,
      @DefaultValue("false") boolean keepUnfinishedRuns,
      @DefaultValue("false") boolean keepSuspendedRuns,
      @DefaultValue("true") boolean endDeadRuns,
      @DefaultValue("true") boolean failUnconfirmedRuns,
      @DefaultValue List<String> agentClientIds,
      @DefaultValue("false") boolean keepAskersReplies,
      @DefaultValue("true") boolean keepUnidentifiedReplies,
      @DefaultValue("anyone") Who whoMayCancel,
      @DefaultValue("anyone") Who whoMayAnswer) {}

  /** Who may act on a run. */
  public enum Who {
    /** Whoever may publish on the channel. */
    ANYONE,
    /** Only the identified client who asked for the run. */
    ASKER
  }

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
