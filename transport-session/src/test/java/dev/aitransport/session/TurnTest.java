package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.assertFails;
import static dev.aitransport.session.World.lastText;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TurnTest {
  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> alice = world.client("alice");
  private final View<UIChunk, UIMessage> view = alice.view();

  @Test
  void theSecondPromptHoldsTheFirstTurn() {
    world.finish(view.sendText("one"));
    RunInfo run = world.finish(view.sendText("two"));

    assertThat(run.status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(run.clientId()).isEqualTo("alice");
    assertThat(world.prompts.get(1)).containsExactly("one", "re: one", "two");
    assertThat(texts(view)).containsExactly("one", "re: one", "two", "re: two");
    assertThat(world.reload().snapshot()).isEqualTo(view.snapshot());
  }

  @Test
  void aTurnHasTheMessagesAndHeadersOfTheWireContract() {
    Send<UIChunk> send = view.sendText("one");
    String runId = world.finish(send).id();

    assertThat(world.names())
        .containsExactly(
            "ai-input",
            "ai-run-start",
            "ai-step-start",
            "ai-output",
            "ai-output",
            "ai-output",
            "ai-output",
            "ai-output",
            "ai-step-end",
            "ai-run-end");
    String stepSerial = world.hub.history(CHANNEL).get(2).serial();
    assertThat(world.headersOf("ai-output"))
        .allSatisfy(
            headers ->
                assertThat(headers.asMap())
                    .containsAllEntriesOf(
                        Map.of(
                            "role",
                            "assistant",
                            "run-id",
                            runId,
                            "run-client-id",
                            "alice",
                            "input-client-id",
                            "alice",
                            "parent",
                            send.messageId(),
                            "input-codec-message-id",
                            send.messageId(),
                            "step-start-serial",
                            stepSerial,
                            "step-client-id",
                            "alice"))
                    .containsKeys("codec-message-id", "invocation-id", "step-id", "stream"));
    assertThat(world.headersOf("ai-step-end").get(0).asMap())
        .containsEntry("step-reason", "complete")
        .containsEntry("step-start-serial", stepSerial);
    assertThat(world.headersOf("ai-run-end").get(0).get("run-reason")).isEqualTo("complete");
  }

  @Test
  void aSendShowsAtOnceAndIsConfirmedInPlace() {
    world.await(view.loadAll());
    List<List<String>> seen = new ArrayList<>();
    view.onChange(snapshot -> seen.add(snapshot.stream().map(ViewMessage::id).toList()));

    Send<UIChunk> send = view.sendText("one");

    assertThat(texts(view)).containsExactly("one");
    world.finish(send);
    assertThat(seen)
        .isNotEmpty()
        .allSatisfy(ids -> assertThat(ids).startsWith(send.messageId()).doesNotHaveDuplicates());
  }

  @Test
  void aSendThatCannotBePublishedIsRolledBack() {
    world.await(view.loadAll());
    world.hub.setFaults(Faults.seeded(1).with(Fault.SERVER_ERROR));

    Send<UIChunk> send = view.sendText("one");
    Collector outputs = Collector.of(send.outputs());

    assertFails(104005, "send it again", () -> world.await(send.result()));
    assertFails(104005, "send it again", () -> world.await(outputs.done));
    assertThat(view.messages()).isEmpty();
  }

  @Test
  void aSendFromANewSessionContinuesTheConversation() {
    world.finish(view.sendText("one"));

    world.finish(world.client("bob").view().sendText("two"));

    assertThat(world.prompts.get(1)).containsExactly("one", "re: one", "two");
  }

  @Test
  void eachSendGetsOnlyItsOwnOutputs() {
    world.responder = turn -> world.play(answer(lastText(turn.messages()), "!"));
    Collector first = Collector.of(view.sendText("one").outputs());
    Collector second = Collector.of(world.client("bob").view().sendText("two").outputs());

    world.await(CompletableFuture.allOf(first.done, second.done));

    assertThat(first.text()).isEqualTo("one!");
    assertThat(second.text()).isEqualTo("two!");
    assertThat(first.chunks).last().isInstanceOf(UIChunk.Finish.class);
  }

  @Test
  void abandoningTheOutputsLeavesTheRunAlone() {
    world.responder = turn -> world.play(answer(words(20)));
    Send<UIChunk> send = view.sendText("one");
    Collector outputs = Collector.of(send.outputs());
    world.pass(300);

    outputs.subscription.cancel();

    assertThat(world.finish(send).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(texts(view).get(1))
        .isEqualTo(String.join("", words(20)))
        .startsWith(outputs.text())
        .isNotEqualTo(outputs.text());
  }

  @Test
  void anotherUsersRunCanBeFollowedFromItsBeginning() {
    world.responder = turn -> world.play(answer(words(20)));
    String runId = world.await(view.sendText("one").runId());
    world.pass(250);

    Collector outputs = Collector.of(world.client("bob").follow(runId));
    world.await(outputs.done);

    assertThat(outputs.chunks).first().isInstanceOf(UIChunk.Start.class);
    assertThat(outputs.text()).isEqualTo(String.join("", words(20)));
    assertFails(104010, "no run", () -> world.await(Collector.of(alice.follow("unknown")).done));
  }

  @Test
  void transientDataReachesTheOutputsButNoView() {
    UIChunk progress = new UIChunk.Data("progress", null, BERN, true);
    world.responder = turn -> world.play(List.of(new UIChunk.Start(), progress));
    Collector outputs = Collector.of(view.sendText("one").outputs());

    world.await(outputs.done);

    assertThat(outputs.chunks).contains(progress);
    assertThat(view.messages().get(1).parts()).isEmpty();
  }

  @Test
  void snapshotsDoNotChangeAsTheReplyGrows() {
    world.responder = turn -> world.play(answer(words(20)));
    Send<UIChunk> send = view.sendText("one");
    world.pass(300);
    List<UIMessage> early = view.messages();
    String earlyText = early.get(1).text();
    world.pass(100);

    assertThat(view.messages().get(1).text()).startsWith(earlyText).isNotEqualTo(earlyText);
    world.finish(send);
    assertThat(early.get(1).text()).isEqualTo(earlyText).isNotEmpty();
  }

  @Test
  void aThrowingListenerDoesNotDisturbTheOthers() {
    List<RunStatus> statuses = new ArrayList<>();
    alice.onRun(
        run -> {
          throw new IllegalStateException("listener");
        });
    alice.onRun(run -> statuses.add(run.status()));

    world.finish(view.sendText("one"));

    assertThat(statuses).containsExactly(RunStatus.ACTIVE, RunStatus.COMPLETE);
  }

  @Test
  void aLongReplyAndALargeQuestionArriveWhole() {
    String question = "é".repeat(100_000);
    String piece = "🚀".repeat(10_000);
    world.responder = turn -> world.play(answer(piece, piece, piece, piece));

    world.finish(view.sendText(question));

    assertThat(world.prompts.get(0)).containsExactly(question);
    assertThat(texts(view)).containsExactly(question, piece.repeat(4));
    assertThat(view.messages().get(1).parts()).hasSize(2);
    assertThat(world.reload().snapshot()).isEqualTo(view.snapshot());
    assertFails(40009, "4 MiB", () -> world.await(view.sendText("x".repeat(5 << 20)).sent()));
    assertThat(view.messages()).hasSize(2);
  }

  @Test
  void metricsSeeRunsTokensAndRecoveries() {
    List<String> events = new ArrayList<>();
    world.startAgent(
        world
            .options()
            .metrics(
                new Metrics() {
                  @Override
                  public void runFinished(String outcome, Duration duration) {
                    events.add(outcome);
                  }

                  @Override
                  public void firstToken(Duration sinceRunStart) {
                    events.add("first token");
                    throw new IllegalStateException("metrics");
                  }

                  @Override
                  public void recovery(TransportException cause) {
                    events.add("recovery");
                  }
                }));
    world.hub.setFaults(Faults.seeded(1).with(Fault.REFUSE_APPEND));

    world.finish(view.sendText("one"));

    assertThat(events).containsExactly("recovery", "first token", "recovery", "complete");
    assertThat(texts(view)).containsExactly("one", "re: one");
  }
}
