package dev.aitransport.ably;

import static dev.aitransport.ably.Deployment.answer;
import static dev.aitransport.ably.Replies.sentence;
import static dev.aitransport.ably.Replies.text;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.Faults;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Whole runs through ably-java against a server that enforces Ably's limits. */
@ParameterizedClass
@EnumSource(names = {"REST_JSON", "NATIVE_MSGPACK"})
class LimitsTest {
  private final Binding binding;

  LimitsTest(Binding binding) {
    this.binding = binding;
  }

  private static LocalAblyServer.Builder limited() {
    return LocalAblyServer.builder()
        .enforceLimits()
        .connectionFaults(ConnectionFaults.none().withDeliveryLimit(50));
  }

  @Test
  void twoHundredConcurrentRunsFinishIntactAndTheirConnectionsThenClose() throws Exception {
    int runs = 200;
    try (Deployment site = new Deployment(binding, limited())) {
      // No reply can finish until all have begun.
      CompletableFuture<Void> allBegun = new CompletableFuture<>();
      AutoCloseable agent =
          site.startAgent(
              site.connect("agent").idleTimeout(Duration.ZERO),
              turn -> {
                if (site.modelCalls.get() == runs) {
                  allBegun.complete(null);
                }
                List<String> deltas = new ArrayList<>(words(40));
                deltas.add(turn.sessionName());
                return text(deltas, allBegun);
              });
      List<ClientSession<UIChunk, UIMessage>> readers =
          IntStream.range(0, runs).mapToObj(n -> site.join("ai:" + n)).toList();
      readers.forEach(reader -> get(reader.attached()));
      long readersConnections = site.server.stats().connections();
      List<CompletableFuture<RunInfo>> results =
          readers.stream().map(reader -> reader.view().sendText("Hi").result()).toList();

      for (int n = 0; n < runs; n++) {
        assertThat(get(results.get(n)).status()).isEqualTo(RunStatus.COMPLETE);
        assertThat(answer(readers.get(n))).isEqualTo(sentence(40) + "ai:" + n);
      }
      assertThat(site.server.stats().connections()).isGreaterThan(readersConnections + 1);
      agent.close();
      eventually(() -> assertThat(site.server.stats().attachedChannels()).isEqualTo(runs));
      eventually(() -> assertThat(site.server.stats().connections()).isEqualTo(readersConnections));
    }
  }

  @Test
  void tenParallelToolStreamsShareTheChannelWithoutARefusal() throws Exception {
    JsonNode input = JsonNodeFactory.instance.objectNode().put("text", "abcdefghij".repeat(9));
    List<String> calls = IntStream.range(0, 10).mapToObj(n -> "call" + n).toList();
    List<UIChunk> chunks = new ArrayList<>();
    calls.forEach(id -> chunks.add(new UIChunk.ToolInputStart(id, "save")));
    for (String piece : input.toString().split("(?<=\\G.{6})", -1)) {
      calls.forEach(id -> chunks.add(new UIChunk.ToolInputDelta(id, piece)));
    }
    calls.forEach(id -> chunks.add(new UIChunk.ToolInputAvailable(id, "save", input)));

    try (Deployment site = new Deployment(binding, LocalAblyServer.builder().enforceLimits())) {
      site.startAgent(turn -> Replies.paced(chunks, CompletableFuture.completedFuture(null)));
      ClientSession<UIChunk, UIMessage> reader = site.join();
      reader.view().sendText("Hi");
      site.assertAnswered(reader, "");
      assertThat(reader.view().messages().get(1).toolCalls())
          .isEqualTo(calls.stream().map(id -> UIPart.Tool.of(id, "save", input)).toList());
      assertThat(site.server.stats().rateLimited()).isZero();
    }
  }

  @Test
  void aLowerLimitThanConfiguredIsMetByBackingOff() throws Exception {
    try (Deployment site =
        new Deployment(binding, LocalAblyServer.builder().faults(Faults.none().withRateLimit(8)))) {
      site.startAgent(turn -> text(words(100)));
      ClientSession<UIChunk, UIMessage> reader = site.join();
      reader.view().sendText("Hi");
      site.assertAnswered(reader, sentence(100));
      assertThat(site.server.stats().rateLimited()).isPositive();
    }
  }

  @Test
  void textRollsOverAtTheLimitThatTheServerReports() throws Exception {
    try (Deployment site =
        new Deployment(binding, LocalAblyServer.builder().maxMessageSize(4096))) {
      site.startAgent(turn -> text(Collections.nCopies(20, sentence(100))));
      ClientSession<UIChunk, UIMessage> reader = site.join();
      reader.view().sendText(sentence(1000));
      site.assertAnswered(reader, sentence(100).repeat(20));
      assertThat(reader.view().messages().get(0).text()).isEqualTo(sentence(1000));
      assertThat(reader.view().messages().get(1).parts())
          .filteredOn(UIPart.Text.class::isInstance)
          .hasSize(1);
    }
  }
}
