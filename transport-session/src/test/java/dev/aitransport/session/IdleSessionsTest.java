package dev.aitransport.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.SubmissionPublisher;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class IdleSessionsTest {
  /** On real threads, since runs that end at the same moment must each retire a session. */
  @Test
  void anAgentKeepsAHundredIdleChannelsHoweverManyRunsEndTogether() {
    MemoryHub hub = MemoryHub.create();
    SubmissionPublisher<UIChunk> silence = new SubmissionPublisher<>();
    SessionOptions patient = SessionOptions.builder().idleTimeout(Duration.ofHours(1)).build();
    try (Agent agent =
        Agent.create(hub.client("agent"), VercelCodec.create(), patient, turn -> silence)) {
      List<CompletableFuture<RunInfo>> runs =
          IntStream.range(0, 1_000).mapToObj(n -> agent.handle(ask(hub, "ai:" + n))).toList();
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> silence.getNumberOfSubscribers() == runs.size());
      silence.close();
      runs.forEach(CompletableFuture::join);
      await().untilAsserted(() -> assertThat(hub.listenerCount()).isEqualTo(100));
    }
  }

  private static Invocation ask(MemoryHub hub, String channel) {
    try (var client = ClientSession.open(hub.client("user").open(channel), VercelCodec.create())) {
      Send<UIChunk> send = client.view().sendText("Hi");
      send.sent().join();
      return send.invocation();
    }
  }
}
