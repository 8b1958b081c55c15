package dev.aitransport.system;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.session.Agent;
import dev.aitransport.session.Invocation;
import dev.aitransport.spi.Channels;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;

/**
 * An agent with default options, for a JVM of its own. It answers each invocation that it reads.
 */
final class CappedHeapAgent {
  private CappedHeapAgent() {}

  public static void main(String[] args) throws Exception {
    try (AblyChannels channels = AblyChannels.local(URI.create(args[0]), "agent");
        Agent agent = agentOf(channels, BookingAgent.of(args[1]))) {
      BufferedReader in =
          new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        agent.handle(Invocation.fromJson(line));
      }
    }
  }

  private static <O, M> Agent agentOf(Channels channels, BookingAgent<O, M> agent) {
    return Agent.create(
        channels,
        agent.codec(),
        turn -> {
          agent.prompts().clear();
          return agent.responder().reply(turn);
        });
  }
}
