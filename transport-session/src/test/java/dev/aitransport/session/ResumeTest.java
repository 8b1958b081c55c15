package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.toolCall;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.idAt;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ResumeTest {
  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> alice = world.client("alice");
  private final View<UIChunk, UIMessage> view = alice.view();
  private final List<UIPart.Tool> callsSeen = new ArrayList<>();

  private RunInfo suspendOnACall(boolean needsApproval) {
    world.responder =
        turn -> {
          List<UIPart.Tool> calls =
              turn.messages().stream().flatMap(message -> message.toolCalls().stream()).toList();
          callsSeen.addAll(calls);
          return world.play(calls.isEmpty() ? toolCall("c1", needsApproval) : answer("done"));
        };
    RunInfo run = world.finish(view.sendText("book"));
    assertThat(run.status()).isEqualTo(RunStatus.SUSPENDED);
    return run;
  }

  @Test
  void anApprovalResumesTheRunInAnotherProcess() {
    RunInfo suspended = suspendOnACall(true);
    world.startAgent(world.options());

    Send<UIChunk> approval = view.approve(idAt(view, 1), "c1");
    Collector outputs = Collector.of(approval.outputs());
    RunInfo resumed = world.finish(approval);

    assertThat(resumed)
        .extracting(RunInfo::id, RunInfo::status)
        .containsExactly(suspended.id(), RunStatus.COMPLETE);
    assertThat(callsSeen)
        .extracting(UIPart.Tool::state)
        .containsExactly(UIPart.ToolState.APPROVAL_RESPONDED);
    assertThat(outputs.chunks).noneMatch(UIChunk.ToolApprovalRequest.class::isInstance);
    assertThat(outputs.text()).isEqualTo("done");
    assertThat(world.reload().snapshot()).isEqualTo(view.snapshot());
  }

  @Test
  void twoApprovalsAtOnceResumeOnce() {
    suspendOnACall(true);
    View<UIChunk, UIMessage> bob = world.client("bob").view();
    world.await(bob.loadAll());

    Send<UIChunk> first = view.approve(idAt(view, 1), "c1");
    Send<UIChunk> second = bob.approve(idAt(bob, 1), "c1");

    assertThat(Stream.of(first, second).map(send -> world.finish(send).status()))
        .containsOnly(RunStatus.COMPLETE);
    assertThat(callsSeen).hasSize(1);
    assertThat(world.headersOf("ai-run-resume")).hasSize(1);
  }

  @Test
  void aForkReplacesTheRunAndKeepsItsMessages() {
    RunInfo suspended = suspendOnACall(false);
    Collector original = Collector.of(alice.follow(suspended.id()));

    Send<UIChunk> fork = view.forkWithToolResult(idAt(view, 1), "c1", BERN);
    assertThat(view.messages().get(1).toolCalls().get(0).output()).isEqualTo(BERN);
    RunInfo forked = world.finish(fork);
    world.finish(view.sendText("thanks"));

    assertThat(forked.id()).isNotEqualTo(suspended.id());
    assertThat(alice.runs())
        .extracting(RunInfo::id)
        .contains(forked.id())
        .doesNotContain(suspended.id());
    assertThat(original.done).isCompleted();
    assertThat(world.prompts.get(2)).containsExactly("book", "", "done", "thanks");
    assertThat(idAt(view, 1)).isEqualTo(fork.messageId());
    assertThat(world.reload().snapshot()).isEqualTo(view.snapshot());
  }

  @Test
  void forksFromTwoClientsBecomeAlternatives() {
    suspendOnACall(false);
    View<UIChunk, UIMessage> bob = world.client("bob").view();
    world.await(bob.loadAll());

    Send<UIChunk> first = view.forkWithToolResult(idAt(view, 1), "c1", TextNode.valueOf("alice"));
    world.finish(bob.forkWithToolResult(idAt(bob, 1), "c1", TextNode.valueOf("bob")));
    world.finish(first);

    assertThat(callsSeen)
        .extracting(call -> call.output().asText())
        .containsExactlyInAnyOrder("alice", "bob");
    assertThat(view.snapshot().get(1).branchCount()).isEqualTo(2);
  }

  @Test
  void anUnansweredCallStaysInThePromptButCannotRun() {
    suspendOnACall(true);

    world.finish(view.sendText("never mind"));

    assertThat(world.prompts.get(1)).containsExactly("book", "", "never mind");
    assertThat(callsSeen)
        .extracting(UIPart.Tool::state)
        .containsExactly(UIPart.ToolState.OUTPUT_ERROR);
  }

  @Test
  void steeringIsAnsweredInTheSameRunAndAcknowledged() {
    AtomicInteger notices = new AtomicInteger();
    world.responder =
        turn -> {
          turn.onSteering(notices::incrementAndGet);
          return world.play(world.prompts.size() == 1 ? answer(words(10)) : answer("shorter"));
        };
    Send<UIChunk> send = view.sendText("question");
    String runId = world.await(send.runId());
    world.pass(50);

    boolean taken = world.await(view.steer(runId, UIMessage.user("be brief")));

    assertThat(taken).isTrue();
    assertThat(notices).hasValue(1);
    assertThat(world.prompts.get(1))
        .containsExactly("question", String.join("", words(10)), "be brief");
    assertThat(texts(view)).endsWith("be brief", "shorter");
    assertThat(world.headersOf("ai-output"))
        .last()
        .extracting(headers -> headers.get("steer-codec-message-ids"))
        .isEqualTo("[\"" + idAt(view, 2) + "\"]");
  }

  @Test
  void steeringThatTheAgentNeverReadsIsReportedAsSuch() {
    Run<UIChunk, UIMessage> run =
        world.await(world.agentSession("agent").start(world.ask("question"))).orElseThrow();
    world.pass(50);
    CompletableFuture<Boolean> taken = view.steer(run.runId(), UIMessage.user("be brief"));
    world.pass(100);

    assertThat(run.hasSteering()).isTrue();
    run.sendOutputs(answer("long"));
    run.end();

    assertThat(world.await(taken)).isFalse();
  }
}
