package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.unfinished;
import static dev.aitransport.session.World.assertFails;
import static dev.aitransport.session.World.idAt;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ManualRunTest {
  private final World world = new World();
  private final Invocation invocation = world.ask("question");
  private final AgentSession<UIChunk, UIMessage> session = world.agentSession("agent");
  private final Run<UIChunk, UIMessage> run = world.await(session.start(invocation)).orElseThrow();

  @Test
  void aRetrySupersedesTheFailedAttempt() {
    View<UIChunk, UIMessage> live = world.reload();
    IOException outage = new IOException("outage");

    PipeResult failed = world.await(run.pipe(world.play(unfinished("wrong")).thenFail(outage)));
    assertThat(failed)
        .extracting(PipeResult::status, PipeResult::error)
        .containsExactly(RunStatus.ERROR, outage);
    assertThat(texts(live)).containsExactly("question", "wrong");
    world.await(run.end(world.await(run.pipe(failed.stepId(), world.play(answer("right"))))));

    assertThat(texts(live)).containsExactly("question", "right").isEqualTo(texts(world.reload()));
  }

  @Test
  void anEmptySourceWritesNothing() {
    assertThat(world.await(run.sendOutputs(List.of())).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(world.names()).containsExactly("ai-input", "ai-run-start");
  }

  @Test
  void aRunIsLeftOnlyOnce() {
    run.suspend();

    assertThat(world.await(run.end()).status()).isEqualTo(RunStatus.SUSPENDED);
    assertFails(40003, "already been ended", () -> world.await(run.sendOutputs(answer("late"))));
    assertThat(world.names()).containsExactly("ai-input", "ai-run-start", "ai-run-suspend");
    assertThat(world.await(session.start(invocation))).isEmpty();
  }

  @Test
  void anotherProcessCanContinueADetachedRun() {
    run.sendOutputs(answer("first"));
    world.await(run.detach());
    world.await(session.shutdown());

    Run<UIChunk, UIMessage> adopted = world.await(world.agentSession("agent").adopt(run.runId()));
    assertThat(texts(adopted.messages())).containsExactly("question", "first");
    adopted.sendOutputs(answer("second"));

    assertThat(world.await(adopted.end()).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(texts(world.reload())).containsExactly("question", "first", "second");
    assertFails(
        40003, "has ended", () -> world.await(world.agentSession("agent").adopt(run.runId())));
    assertFails(
        104010,
        "not on the channel",
        () -> world.await(world.agentSession("agent").adopt("unknown")));
  }

  @Test
  void aSilentRunIsRecognisedByItsAgeAndEnded() {
    run.pipe(world.play(unfinished("half")).thenHang());
    world.pass(60_000);
    AgentSession<UIChunk, UIMessage> janitor = world.agentSession("agent");

    assertThat(world.await(janitor.endStaleRuns(Duration.ofMinutes(2)))).isEmpty();
    assertThat(world.await(janitor.endStaleRuns(Duration.ofSeconds(30))))
        .extracting(RunInfo::status)
        .containsExactly(RunStatus.ERROR);
    assertThat(world.headersOf("ai-output"))
        .last()
        .extracting(headers -> headers.get("status"))
        .isEqualTo("cancelled");
    assertThat(world.headersOf("ai-step-end").get(0).get("step-reason")).isEqualTo("failed");
    assertThat(texts(world.reload())).containsExactly("question", "half");
  }

  @Test
  void anOperatorCanAddAReplyThatLaterPromptsHold() {
    run.sendOutputs(answer("from the model"));
    world.await(run.end());

    Run<UIChunk, UIMessage> operator =
        world.await(world.agentSession("operator").startAfter(idAt(world.reload(), 1)));
    operator.send(
        new UIMessage("m", UIMessage.Role.ASSISTANT, List.of(new UIPart.Text("from a person"))));
    world.await(operator.end());
    world.finish(world.client("alice").view().sendText("thanks"));

    assertThat(world.prompts.get(0))
        .containsExactly("question", "from the model", "from a person", "thanks");
  }

  @Test
  void aForgottenRunEndsWithAnError() {
    world.pass(Duration.ofMinutes(7).toMillis());

    assertThat(world.headersOf("ai-run-end"))
        .singleElement()
        .extracting(headers -> headers.get("error-message"))
        .asString()
        .contains("stallTimeout");
    assertThat(run.cancelled()).isCompleted();
  }

  @Test
  void startingAfterNoMessageFailsAtOnce() {
    CompletableFuture<?> run = world.agentSession("operator").startAfter(null);

    World.assertFails(40003, "needs the id of a message", () -> world.await(run));
  }
}
