package dev.aitransport.ably;

import static dev.aitransport.ably.Replies.sentence;
import static dev.aitransport.ably.Replies.text;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whole runs through ably-java while a seed decides what befalls the connections. {@code
 * -Daitransport.connection.seeds=200} runs the long form.
 */
@Execution(ExecutionMode.CONCURRENT)
class ConnectionSimulationTest {
  private static final int SEEDS = Integer.getInteger("aitransport.connection.seeds", 8);
  private static final int WORDS = 150;
  private static final int EVENTS = 12;

  static IntStream seeds() {
    return IntStream.range(0, SEEDS);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void renewalsLostAcknowledgementsAndFailedResumesLeaveTheAnswerExact(int seed) throws Exception {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    Binding binding =
        List.of(
                Binding.NATIVE_JSON,
                Binding.NATIVE_MSGPACK,
                Binding.NATIVE_MSGPACK,
                Binding.REST_JSON)
            .get(seed % 4);
    LocalAblyServer.Builder server =
        LocalAblyServer.builder()
            .latency(Duration.ofMillis(10))
            .faults(Faults.seeded(seed).with(Fault.NO_CHANGE_DEDUPLICATION));
    try (Deployment site = new Deployment(binding, server)) {
      CompletableFuture<Void> rest = new CompletableFuture<>();
      site.startAgent(
          seed % 4 == 2
              ? binding
                  .configure(AblyChannels.builder(site.ownClient("agent", options -> {})))
                  .timeout(Duration.ofSeconds(8))
              : site.connect("agent"),
          turn -> text(words(WORDS), rest));
      ClientSession<UIChunk, UIMessage> reader = site.join();
      Send<UIChunk> send = reader.view().sendText("Hi");
      eventually(() -> assertThat(site.modelCalls).hasValue(1));
      for (int i = 0; i < EVENTS; i++) {
        strike(site.server, random);
        Thread.sleep(random.nextInt(250));
        if (i == EVENTS / 2) {
          rest.complete(null);
        }
      }
      site.server.setConnectionFaults(ConnectionFaults.none());

      assertThat(get(send.result()).status()).isEqualTo(RunStatus.COMPLETE);
      assertThat(site.storedStreams()).containsExactly(sentence(WORDS));
      site.server.dropConnections();
      site.assertAnswered(reader, sentence(WORDS));
    }
  }

  private static void strike(LocalAblyServer server, Random random) {
    server.setConnectionFaults(
        ConnectionFaults.none()
            .withFailedResume(random.nextBoolean())
            .withBareRepeats(random.nextBoolean())
            .withUnansweredRepeats(random.nextInt(6) == 0)
            .withDropAfterApply(random.nextInt(3) == 0 ? 0.5 : 0));
    if (random.nextInt(4) == 0) {
      server.dropConnections();
    } else {
      server.renewConnections();
    }
  }
}
