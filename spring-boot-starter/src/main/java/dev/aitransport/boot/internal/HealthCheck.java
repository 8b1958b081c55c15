package dev.aitransport.boot.internal;

import dev.aitransport.session.Agent;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Finds out whether the agent can reach Ably, by attaching to a channel. */
final class HealthCheck {
  private static final int TIMEOUT_SECONDS = 5;

  private final Channels channels;
  private final Agent agent;
  private final String channelName;
  private final @Nullable URI localServer;

  /** A status code of Actuator's, and what to show beside it. */
  record Result(String status, Map<String, ?> details) {}

  HealthCheck(Channels channels, Agent agent, String channelName, @Nullable URI localServer) {
    this.channels = channels;
    this.agent = agent;
    this.channelName = channelName;
    this.localServer = localServer;
  }

  Result run() {
    Map<String, Object> details = new LinkedHashMap<>();
    details.put("activeInvocations", agent.activeInvocations());
    if (localServer != null) {
      details.put("localServer", localServer.toString());
    }
    Optional<String> problem = attach();
    problem.ifPresent(text -> details.put("error", text));
    return new Result(problem.isPresent() ? "DOWN" : "UP", details);
  }

  private Optional<String> attach() {
    try (Channel channel = channels.open(channelName)) {
      channel.attach(ignored -> {}).orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS).join();
      return Optional.empty();
    } catch (CompletionException | TransportException failed) {
      Throwable cause = Failures.unwrap(failed);
      return Optional.of(
          cause instanceof TimeoutException
              ? "Ably did not answer within " + TIMEOUT_SECONDS + " s"
              : String.valueOf(cause.getMessage()));
    }
  }
}
