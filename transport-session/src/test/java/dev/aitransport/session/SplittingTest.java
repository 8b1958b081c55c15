package dev.aitransport.session;

import static dev.aitransport.session.World.CHANNEL;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.memory.VirtualScheduler;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Whatever the size limit cuts up, readers get whole, and the channel never refuses. */
class SplittingTest {
  @Property(tries = 60, seed = "7")
  void valuesOfAnySizeArriveWhole(
      @ForAll("texts") String text,
      @ForAll("texts") String argument,
      @ForAll("texts") String result) {
    VirtualScheduler time = new VirtualScheduler();
    MemoryHub hub =
        MemoryHub.builder()
            .scheduler(time)
            .latency(Duration.ofMillis(5))
            .maxMessageSize(2_000)
            .faults(Faults.seeded(text.length()).with(Fault.REFUSE_APPEND, 0.2))
            .build();
    JsonNode input = JsonNodeFactory.instance.objectNode().put("value", argument);
    List<UIChunk> reply = new ArrayList<>(Replies.unfinished(halves(text)));
    reply.addAll(List.of(new UIChunk.TextEnd("t"), new UIChunk.ToolInputStart("c", "f")));
    Arrays.stream(halves(input.toString()))
        .forEach(piece -> reply.add(new UIChunk.ToolInputDelta("c", piece)));
    reply.addAll(
        List.of(
            new UIChunk.ToolInputAvailable("c", "f", input),
            new UIChunk.ToolOutputAvailable("c", TextNode.valueOf(result))));
    Agent agent =
        Agent.create(
            hub.client("agent"),
            VercelCodec.create(),
            SessionOptions.builder().scheduler(time).build(),
            turn -> new Source(time, reply, Duration.ofMillis(20)));
    SessionOptions options =
        SessionOptions.builder().scheduler(time).invoker(agent::handle).pageSize(3).build();
    View<UIChunk, UIMessage> live =
        ClientSession.open(hub.client("alice").open(CHANNEL), VercelCodec.create(), options).view();
    live.onChange(snapshot -> {});

    assertThat(time.await(live.sendText(text).result()).status()).isEqualTo(RunStatus.COMPLETE);

    assertThat(live.messages().get(0).text()).isEqualTo(text);
    assertThat(live.messages().get(1).parts())
        .containsExactly(
            new UIPart.StepStart(),
            new UIPart.Text(text),
            UIPart.Tool.of("c", "f", input).withOutput(TextNode.valueOf(result)));
    View<UIChunk, UIMessage> late =
        ClientSession.open(hub.client("bob").open(CHANNEL), VercelCodec.create(), options).view();
    time.await(late.loadAll());
    assertThat(late.snapshot()).isEqualTo(live.snapshot());
  }

  @Provide
  Arbitrary<String> texts() {
    return Combinators.combine(
            Arbitraries.of("a", "é", "語", "🚀", "\"\\\n", "a🚀"),
            Arbitraries.integers().between(1, 3_000))
        .as(String::repeat);
  }

  private static String[] halves(String text) {
    return new String[] {text.substring(0, text.length() / 2), text.substring(text.length() / 2)};
  }
}
