package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TurnWireTest {
  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> reader = world.client("bob");
  private final View<UIChunk, UIMessage> live = reader.view();
  private final Channel server = world.hub.client(null).open(CHANNEL);

  @BeforeEach
  void readAtEveryChange() {
    live.onChange(snapshot -> {});
  }

  /** Reads "a=1 d:b=2" as x-ably-a and x-domain-b. */
  private static Extras extras(String headers) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    for (String header : headers.split(" ", -1)) {
      String[] pair = header.split("=", 2);
      json.withObjectProperty("headers")
          .put(
              pair[0].startsWith("d:") ? "x-domain-" + pair[0].substring(2) : "x-ably-" + pair[0],
              pair[1]);
    }
    return Extras.fromJson(json);
  }

  private String publish(String name, JsonNode data, String headers) {
    return world
        .await(server.publish(List.of(new OutgoingMessage(name, data, extras(headers)))))
        .get(0);
  }

  private String publish(String name, String text, String headers) {
    return publish(name, TextNode.valueOf(text), headers);
  }

  private void append(String serial, String text, String headers) {
    world.await(
        server.append(serial, new OutgoingMessage(null, TextNode.valueOf(text), extras(headers))));
  }

  /** Writes a whole turn; a null question makes it a regeneration. */
  private void turn(
      String id,
      @Nullable String question,
      String questionHeaders,
      String reply,
      String replyHeaders) {
    publish("x-ably-turn-start", "", "turn-id=" + id + " turn-client-id=alice");
    if (question != null) {
      publish("text", question, "role=user turn-id=" + id + " " + questionHeaders);
    }
    String stream =
        "role=assistant turn-id=" + id + " stream=true stream-id=0 d:id=0 " + replyHeaders;
    String serial = publish("text", "", stream + " status=streaming");
    append(serial, reply.substring(0, 1), stream + " status=streaming");
    append(serial, reply.substring(1), stream + " status=finished");
    publish("x-ably-turn-end", "", "turn-id=" + id + " turn-reason=complete");
  }

  private void assertEveryReaderShows(String... expected) {
    world.pass(100);
    assertThat(texts(live)).containsExactly(expected);
    View<UIChunk, UIMessage> paged = world.client("late", world.options().pageSize(1)).view();
    world.await(paged.loadAll());
    assertThat(paged.snapshot()).isEqualTo(reader.createView().snapshot());
  }

  @Test
  void anOldConversationGoesOnInTodaysWire() {
    turn("t1", "q1", "msg-id=u1", "a1", "msg-id=a1 parent=u1");
    turn("t2", "q2", "msg-id=u2 parent=a1", "a2", "msg-id=a2 parent=u2");
    assertEveryReaderShows("q1", "a1", "q2", "a2");

    world.finish(live.sendText("q3"));

    assertThat(world.prompts).containsExactly(List.of("q1", "a1", "q2", "a2", "q3"));
    assertThat(world.names()).endsWith("ai-step-end", "ai-run-end");
    assertThat(reader.runs())
        .extracting(RunInfo::clientId)
        .containsExactly("alice", "alice", "bob");
  }

  @ParameterizedTest
  @CsvSource({"fork-of", "amend"})
  void editsAndRegenerationsReplaceWhatTheyName(String header) {
    turn("t1", "q1", "msg-id=u1", "a1", "msg-id=a1 parent=u1");
    turn("t2", null, "", "a1'", "msg-id=b1 parent=u1 " + header + "=a1");
    assertEveryReaderShows("q1", "a1'");

    turn("t3", "q2", "msg-id=u2 parent=b1", "a2", "msg-id=a2 parent=u2");
    turn(
        "t4",
        "q2'",
        "msg-id=v2 parent=b1 " + header + "=u2",
        "a2'",
        "msg-id=b2 parent=v2 " + header + "=u2");

    assertThat(texts(world.reload())).containsExactly("q1", "a1'", "q2'", "a2'");
  }

  @Test
  void anAmendmentNeedsNoParentAndMayKeepTheId() {
    turn("t1", "q1", "msg-id=u1", "a1", "msg-id=a1 parent=u1");
    turn("t2", null, "", "a1'", "msg-id=a1 amend=a1");
    turn("t3", "q2", "msg-id=u2 parent=a1", "a2", "msg-id=a2 parent=u2");
    turn("t4", "q2'", "msg-id=u2 amend=u2", "a2'", "msg-id=b2 parent=u2");

    assertThat(texts(world.reload())).containsExactly("q1", "a1'", "q2'", "a2'");
  }

  @Test
  void aLaterTurnsToolResultReachesItsCall() {
    publish(
        "tool-input",
        Replies.BERN,
        "role=assistant turn-id=t1 msg-id=a1 d:toolCallId=c d:toolName=book");
    publish(
        "tool-output-available",
        JsonNodeFactory.instance.objectNode().put("output", "done"),
        "role=assistant turn-id=t2 msg-id=a1 amend=a1 d:toolCallId=c");

    assertEveryReaderShows("");
    assertThat(live.messages().get(0).toolCalls().get(0).output().asText()).isEqualTo("done");
  }

  @Test
  void everyPartOfAQuestionAndAReplysDataStayInTheirMessages() {
    publish("text", "look", "role=user turn-id=t msg-id=u d:messageId=mine");
    publish(
        "file", "data:,x", "role=user turn-id=t msg-id=u d:messageId=mine d:mediaType=text/plain");
    publish("text", "rules", "role=system turn-id=t msg-id=s");
    publish("start", "", "role=assistant turn-id=t msg-id=a parent=u");
    publish("data-note", Replies.BERN, "role=assistant turn-id=t msg-id=a parent=u d:id=n");
    publish("error", "boom", "role=assistant turn-id=t msg-id=a parent=u");

    assertEveryReaderShows("look", "");
    assertThat(live.messages()).extracting(UIMessage::id).containsExactly("mine", "a");
    assertThat(live.messages().get(0).parts()).endsWith(new UIPart.File("data:,x", "text/plain"));
    assertThat(live.messages().get(1).parts())
        .containsExactly(new UIPart.Data("note", "n", Replies.BERN));
  }

  @ParameterizedTest
  @CsvSource({
    "finished,x-ably-turn-end,COMPLETE",
    "aborted,x-ably-abort,CANCELLED",
    "cancelled,x-ably-error,ERROR"
  })
  void aCloseByUpdateCorrectsTheTextAndEachEndingEndsTheRun(
      String status, String ending, RunStatus expected) {
    String stream = "role=assistant turn-id=t msg-id=a stream=true stream-id=r d:id=r status=";
    publish("x-ably-turn-start", "", "turn-id=t");
    world.pass(100);
    assertThat(reader.runs()).extracting(RunInfo::status).containsExactly(RunStatus.ACTIVE);
    String serial = publish("reasoning", "", stream + "streaming");
    append(serial, "a", stream + "streaming");
    append(serial, "c", stream + "streaming");
    world.await(
        server.update(
            serial, new OutgoingMessage(null, TextNode.valueOf("abc"), extras(stream + status))));
    append(serial, "", stream + status);
    publish(ending, "", "turn-id=t");

    assertEveryReaderShows("");
    assertThat(live.messages().get(0).parts()).endsWith(new UIPart.Reasoning("abc"));
    assertThat(reader.runs()).extracting(RunInfo::status).containsExactly(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "alice, cancel-turn-id=RUN cancel-all=true, CANCELLED, COMPLETE",
    "bob, cancel-own=true cancel-client-id=alice, COMPLETE, CANCELLED",
    "bob, cancel-client-id=alice cancel-all=true, CANCELLED, COMPLETE",
    "carol, cancel-all=true, CANCELLED, CANCELLED",
    "carol, cancel-own=true, COMPLETE, COMPLETE",
    "mallory, cancel-all=true, COMPLETE, COMPLETE"
  })
  void eachCancelFilterGoesThroughTheHook(
      String sender, String filter, RunStatus alices, RunStatus bobs) {
    world.startAgent(
        world.options().onCancel(request -> !"mallory".equals(request.senderClientId())));
    world.responder = turn -> world.play(answer(words(50)));
    Send<UIChunk> first = world.client("alice").view().sendText("one");
    Send<UIChunk> second = live.sendText("two");
    String runId = world.await(first.runId());
    world.await(second.runId());

    world
        .hub
        .client(sender)
        .open(CHANNEL)
        .publish(
            List.of(
                new OutgoingMessage(
                    "x-ably-cancel",
                    MissingNode.getInstance(),
                    extras(filter.replace("RUN", runId)))));

    assertThat(Stream.of(first, second).map(send -> world.finish(send).status()))
        .containsExactly(alices, bobs);
  }
}
