package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.unfinished;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.assertFails;
import static dev.aitransport.session.World.lastText;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemoryTest {
  private final World world = new World();
  private final View<UIChunk, UIMessage> view = world.client("alice").view();

  private View<UIChunk, UIMessage> viewOf(String channel) {
    SessionOptions options = world.options().invoker(world.endpoint()).build();
    return ClientSession.open(world.hub.client("bob").open(channel), VercelCodec.create(), options)
        .view();
  }

  private static UIMessage denseJson(int objects) {
    ArrayNode data = JsonNodeFactory.instance.arrayNode();
    IntStream.range(0, objects).forEach(i -> data.addObject());
    return new UIMessage("m", UIMessage.Role.USER, List.of(new UIPart.Data("x", null, data)));
  }

  private List<String> lastPrompt() {
    return world.prompts.get(world.prompts.size() - 1);
  }

  @Test
  void jsonCountsByWhatItTakesOnceParsed() {
    world.startAgent(world.options().maxConversationBytes(1 << 20));
    assertThat(world.finish(view.sendText("x".repeat(30_000))).status())
        .isEqualTo(RunStatus.COMPLETE);

    assertFails(40009, "memory", () -> world.await(view.send(denseJson(10_000)).result()));

    assertThat(world.finish(view.sendText("small")).status()).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void aQuestionThatFitsOnlyInPartIsNotAnswered() {
    world.startAgent(world.options().maxConversationBytes(1 << 20));

    RunInfo run = world.finish(view.sendText("x".repeat(500_000)));

    assertThat(run.error().code()).isEqualTo(40009);
    assertThat(world.prompts).isEmpty();
  }

  @Test
  void theLargestConversationGivesWayAndASmallOneKeepsItsPast() {
    world.startAgent(world.options().maxTotalBytes(1 << 20));
    world.responder =
        turn ->
            lastText(turn.messages()).equals("hold")
                ? world.play(unfinished("busy")).thenHang()
                : world.play(answer("ok"));
    View<UIChunk, UIMessage> large = viewOf("ai:large");
    world.finish(view.sendText("first"));
    view.sendText("hold");
    large.sendText("hold");

    IntStream.range(0, 20).forEach(i -> world.finish(large.sendText(i + "x".repeat(30_000))));
    assertThat(lastPrompt()).hasSizeBetween(3, 19).last().asString().startsWith("19");

    world.finish(view.sendText("last"));
    assertThat(lastPrompt()).containsExactly("first", "ok", "hold", "busy", "last");
  }

  @Test
  void idleConversationsAreClosedBeforeAnyForgets() {
    world.startAgent(world.options().maxTotalBytes(1 << 20));
    world.responder = turn -> world.play(answer("ok"));
    List<View<UIChunk, UIMessage>> views =
        IntStream.range(0, 12).mapToObj(i -> viewOf("ai:" + i)).toList();

    views.forEach(one -> world.finish(one.sendText("x".repeat(50_000))));
    assertThat(world.hub.listenerCount() - views.size() - 1).as("the agent's").isBetween(1, 5);

    for (View<UIChunk, UIMessage> one : views) {
      world.finish(one.sendText("again"));
      assertThat(lastPrompt()).hasSize(3);
    }
  }

  @Test
  void aGapThatHidesMoreThanFitsLeavesTheNewestWithoutAHole() {
    View<UIChunk, UIMessage> small =
        world.client("bob", world.options().maxConversationBytes(300_000)).view();
    world.finish(view.sendText("first"));
    world.hub.forceDiscontinuity(CHANNEL, Duration.ofSeconds(10));
    for (int i = 0; i < 10; i++) {
      world.forge(
          "alice",
          "ai-input",
          Map.of("role", "user", "codec-message-id", "m" + i),
          Map.of("kind", "user-message", "partType", "text"),
          TextNode.valueOf(i + "x".repeat(20_000)));
    }

    world.pass(15_000);

    assertThat(texts(small)).hasSizeBetween(1, 4);
    assertThat(texts(view)).endsWith(texts(small).toArray(String[]::new));
  }
}
