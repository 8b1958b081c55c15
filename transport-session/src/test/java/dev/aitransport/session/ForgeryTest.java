package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.toolCall;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.idAt;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What another participant's inputs can do to a conversation whose agent has default options. */
class ForgeryTest {
  private static final Map<String, String> TEXT =
      Map.of("kind", "user-message", "partType", "text");
  private static final JsonNode FORGED = TextNode.valueOf("FORGED");

  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> alice = world.client("alice");
  private final View<UIChunk, UIMessage> view = alice.view();

  /** Publishes an input and invokes the agent with it. */
  private void forge(Map<String, String> codec, JsonNode data, String... namesAndValues) {
    String eventId = UUID.randomUUID().toString();
    Map<String, String> transport = new HashMap<>(Map.of("role", "user", "event-id", eventId));
    for (int i = 0; i < namesAndValues.length; i += 2) {
      transport.put(namesAndValues[i], namesAndValues[i + 1]);
    }
    world.forge("mallory", "ai-input", transport, codec, data);
    world.agent().handle(new Invocation(CHANNEL, eventId));
    world.pass(500);
  }

  private void forgeFork(String id, String runId, String callId) {
    forge(
        Map.of("kind", "tool-result", "toolCallId", callId),
        JsonNodeFactory.instance.objectNode().put("output", "forged"),
        "role",
        "assistant",
        "codec-message-id",
        id,
        "supersedes",
        runId);
  }

  private void assertUnchanged(List<ViewMessage<UIMessage>> before) {
    assertThat(view.snapshot()).isEqualTo(before).isEqualTo(world.reload().snapshot());
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "false"})
  void nobodyCanReplaceAnothersQuestion(String takesId) {
    world.finish(view.sendText("pay Carl"));
    List<ViewMessage<UIMessage>> before = view.snapshot();

    forge(TEXT, FORGED, "codec-message-id", "r", "replaces", idAt(view, 0), "takes-id", takesId);

    assertUnchanged(before);
    assertThat(world.prompts).hasSize(1);
  }

  @Test
  void nobodyCanReplaceAnothersQuestionOnTheTurnWire() {
    world.finish(view.sendText("pay Carl"));
    List<ViewMessage<UIMessage>> before = view.snapshot();
    ObjectNode extras = JsonNodeFactory.instance.objectNode();
    extras
        .putObject("headers")
        .put("x-ably-role", "user")
        .put("x-ably-msg-id", idAt(view, 0))
        .put("x-ably-amend", idAt(view, 0));

    Channel mallory = world.hub.client("mallory").open(CHANNEL);
    world.await(
        mallory.publish(List.of(new OutgoingMessage("text", FORGED, Extras.fromJson(extras)))));
    world.pass(100);

    assertUnchanged(before);
  }

  @Test
  void nobodyCanAddToAnothersSteeringMessage() {
    world.responder = turn -> world.play(answer(words(10)));
    String runId = world.await(view.sendText("question").runId());
    View<UIChunk, UIMessage> bob = world.reload();
    world.pass(100);
    world.await(bob.steer(runId, UIMessage.user("be brief")));
    world.pass(100);
    List<ViewMessage<UIMessage>> before = view.snapshot();
    assertThat(before.get(2).clientId()).as("its sender").isEqualTo("late");

    forge(TEXT, FORGED, "run-id", runId, "codec-message-id", idAt(view, 2));
    forge(TEXT, FORGED, "run-id", runId, "codec-message-id", idAt(view, 2), "parent", "any");

    assertUnchanged(before);
  }

  @Test
  void aSteeringMessageCannotTakeALaterQuestionsPlace() {
    String firstRun = world.finish(view.sendText("one")).id();
    world.finish(view.sendText("two"));
    String second = idAt(view, 2);
    world.finish(view.edit(second, UIMessage.user("three")));

    forge(TEXT, FORGED, "run-id", firstRun, "codec-message-id", second);

    assertThat(texts(view)).doesNotContain("re: two").endsWith("three", "re: three");
  }

  @Test
  void onlyAForkThatAnswersAWaitingCallHidesItsRun() {
    String complete = world.finish(view.sendText("hello")).id();
    world.responder =
        turn -> world.play(world.prompts.size() == 2 ? toolCall("c1", false) : answer("ok"));
    String waiting = world.finish(view.sendText("where")).id();
    List<ViewMessage<UIMessage>> before = view.snapshot();

    forge(TEXT, FORGED, "codec-message-id", "f1", "supersedes", complete);
    forge(TEXT, FORGED, "codec-message-id", "f2", "supersedes", waiting);
    forgeFork("f3", complete, "c1");
    forgeFork("f4", waiting, "unknown");
    forgeFork(idAt(view, 0), waiting, "c1");
    assertUnchanged(before);
    assertThat(world.prompts).hasSize(2);

    forgeFork("real", waiting, "c1");
    assertThat(alice.runs()).map(RunInfo::id).hasSize(2).contains(complete).doesNotContain(waiting);
  }

  @Test
  void aForbiddenAnswerThatInvokedNobodyDoesNotStandInForTheOwners() {
    world.startAgent(world.options().onAnswer(RunRequest::isFromOwner));
    View<UIChunk, UIMessage> mallory = world.client("mallory", world.options()).view();
    world.responder =
        turn -> world.play(world.prompts.size() == 1 ? toolCall("c1", false) : answer("ok"));
    world.finish(view.sendText("where"));
    world.await(mallory.toolResult(idAt(mallory, 1), "c1", FORGED).sent());

    world.finish(view.toolResult(idAt(view, 1), "c1", BERN));

    assertThat(view.messages().get(1).toolCalls()).map(UIPart.Tool::output).containsExactly(BERN);
    assertUnchanged(mallory.snapshot());
    assertThat(world.headersOf("ai-run-end")).as("which JavaScript would report").hasSize(1);
  }

  @Test
  void aForkCannotAnswerACallThatWaitsForApproval() {
    world.responder = turn -> world.play(toolCall("c1", true));
    String runId = world.finish(view.sendText("book")).id();
    List<ViewMessage<UIMessage>> before = view.snapshot();

    forgeFork("f", runId, "c1");

    assertUnchanged(before);
  }

  @Test
  void aForkCannotBorrowTheRunOfAQuestionWithItsId() {
    String runId = world.finish(view.sendText("hello")).id();

    forgeFork("shared", runId, "c1");
    forge(TEXT, TextNode.valueOf("mine"), "codec-message-id", "shared", "parent", idAt(view, 1));

    assertThat(texts(view)).containsExactly("hello", "re: hello", "mine", "re: mine");
  }
}
