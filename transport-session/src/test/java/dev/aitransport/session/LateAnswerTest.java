package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.toolCall;
import static dev.aitransport.session.World.assertFails;
import static dev.aitransport.session.World.idAt;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class LateAnswerTest {
  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> laptop = world.client("alice");
  private final View<UIChunk, UIMessage> view = laptop.view();
  private final Freezable phone = new Freezable(world, "alice");

  /** The calls that reached the responder with a client's answer. */
  private final List<UIPart.Tool> answered = new ArrayList<>();

  enum Answer {
    APPROVAL,
    RESULT,
    FORK;

    Send<UIChunk> give(View<UIChunk, UIMessage> view) {
      String id = idAt(view, 1);
      return switch (this) {
        case APPROVAL -> view.approve(id, "c1");
        case RESULT -> view.toolResult(id, "c1", BERN);
        case FORK -> view.forkWithToolResult(id, "c1", BERN);
      };
    }
  }

  enum Since {
    QUESTION,
    EDIT,
    REGENERATE,
    STOP
  }

  static Stream<Arguments> everyPair() {
    return Stream.of(Answer.values())
        .flatMap(answer -> Stream.of(Since.values()).map(since -> Arguments.of(answer, since)));
  }

  private RunInfo suspendFor(Answer answer) {
    world.responder =
        turn -> {
          turn.messages().stream()
              .flatMap(message -> message.toolCalls().stream())
              .filter(
                  call ->
                      call.output() != null || call.state() == UIPart.ToolState.APPROVAL_RESPONDED)
              .forEach(answered::add);
          return world.play(
              world.prompts.size() == 1 ? toolCall("c1", answer == Answer.APPROVAL) : answer("ok"));
        };
    return world.finish(view.sendText("book"));
  }

  private void happen(Since since, RunInfo run) {
    switch (since) {
      case QUESTION -> world.finish(view.sendText("never mind"));
      case EDIT -> world.finish(view.edit(idAt(view, 0), UIMessage.user("never mind")));
      case REGENERATE -> world.finish(view.regenerate(idAt(view, 1)));
      case STOP -> world.await(laptop.cancel(run.id()));
    }
    world.pass(200);
  }

  private void assertRefused(Send<UIChunk> send) {
    assertFails(TransportException.TOO_LATE, "nothing was run", () -> world.await(send.result()));
    world.pass(1_000);
    assertThat(answered).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("everyPair")
  void anAnswerFromAStaleViewRunsNothing(Answer answer, Since since) {
    RunInfo run = suspendFor(answer);
    ClientSession<UIChunk, UIMessage> stale = phone.client();
    phone.holdDeliveries();
    happen(since, run);
    List<ViewMessage<UIMessage>> before = world.reload().snapshot();

    Send<UIChunk> late = answer.give(stale.view());
    world.pass(1_000);
    phone.thaw();

    assertRefused(late);
    assertThat(world.reload().snapshot()).isEqualTo(before).isEqualTo(view.snapshot());
    assertThat(stale.runs())
        .map(RunInfo::id)
        .isEqualTo(laptop.runs().stream().map(RunInfo::id).toList());
    assertThat(stale.createView().snapshot()).isEqualTo(before);
  }

  @ParameterizedTest
  @EnumSource
  void aViewThatKnowsPublishesNothing(Answer answer) {
    happen(Since.QUESTION, suspendFor(answer));
    int published = world.names().size();

    assertRefused(answer.give(view));

    assertThat(world.names()).hasSize(published);
  }

  @ParameterizedTest
  @EnumSource
  void anAnswerWhoseInvocationComesAfterTheNextTurnRunsNothing(Answer answer) {
    suspendFor(answer);
    View<UIChunk, UIMessage> unheard = world.reload();
    Send<UIChunk> delayed = answer.give(unheard);
    world.await(delayed.sent());
    world.pass(100);
    world.responder = turn -> world.play(answer("ok"));
    world.finish(view.sendText("never mind"));

    world.agent().handle(delayed.invocation());

    assertRefused(delayed);
    assertThat(world.prompts).hasSize(2);
  }

  @Test
  void anApprovalJustBeforeTheNextQuestionCounts() {
    suspendFor(Answer.APPROVAL);

    Send<UIChunk> approval = Answer.APPROVAL.give(view);
    view.sendText("and then?");

    assertThat(world.finish(approval).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(answered).hasSize(1);
  }

  @Test
  void aStopEndsASuspendedRunThatHasNoAgent() {
    suspendFor(Answer.APPROVAL);
    world.pass(60_000);
    assertThat(world.hub.listenerCount()).as("only the client").isEqualTo(1);

    world.await(laptop.cancelOwn());
    world.pass(500);

    assertThat(laptop.runs()).map(RunInfo::status).containsExactly(RunStatus.CANCELLED);
    assertRefused(Answer.APPROVAL.give(view));
  }

  @ParameterizedTest
  @EnumSource
  void aStopThatNoAgentHeardCountsEvenUnderAFloodOfCancels(Answer answer) {
    RunInfo run = suspendFor(answer);
    world.pass(60_000);
    world.await(world.client("bob", world.options()).cancel(run.id()));
    ClientSession<UIChunk, UIMessage> mallory = world.client("mallory", world.options());
    IntStream.range(0, 500).forEach(i -> world.await(mallory.cancel("other " + i)));

    assertRefused(answer.give(view));

    assertThat(laptop.runs()).map(RunInfo::status).containsExactly(RunStatus.CANCELLED);
  }

  @Test
  void aStopThatTheHookRefusesLeavesTheQuestionStanding() {
    world.startAgent(world.options().onCancel(RunRequest::isFromOwner));
    RunInfo run = suspendFor(Answer.APPROVAL);
    world.agentSession("agent");

    world.await(world.client("bob").cancel(run.id()));
    world.pass(60_000);

    assertThat(world.finish(Answer.APPROVAL.give(view)).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(answered).hasSize(1);
  }

  @Test
  void aSecondDevicesForkIsStillASecondBranch() {
    suspendFor(Answer.FORK);
    View<UIChunk, UIMessage> stale = phone.client().view();
    phone.holdDeliveries();
    world.finish(Answer.FORK.give(view));

    Send<UIChunk> second = stale.forkWithToolResult(idAt(stale, 1), "c1", TextNode.valueOf("Rome"));
    phone.thaw();

    assertThat(world.finish(second).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(answered).map(UIPart.Tool::output).containsExactly(BERN, TextNode.valueOf("Rome"));
    assertThat(view.snapshot().get(1).branchCount()).isEqualTo(2);
  }

  @Test
  void aForkOfACallThatWasAnsweredInTheRunBecomesABranchBesideIt() {
    RunInfo run = suspendFor(Answer.RESULT);
    View<UIChunk, UIMessage> stale = phone.client().view();
    phone.holdDeliveries();
    world.finish(Answer.RESULT.give(view));

    Send<UIChunk> second = stale.forkWithToolResult(idAt(stale, 1), "c1", TextNode.valueOf("Rome"));
    phone.thaw();

    assertThat(world.finish(second).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(answered).map(UIPart.Tool::output).containsExactly(BERN, TextNode.valueOf("Rome"));
    assertThat(world.reload().snapshot()).isEqualTo(view.snapshot());
    view.select(idAt(view, 1), 0);
    assertThat(view.snapshot().get(1).runId()).isEqualTo(run.id());
    assertThat(view.messages().get(1).toolCalls().get(0).output()).isEqualTo(BERN);
  }

  @Test
  void anAnswerToARunThatAForkHasReplacedIsRefused() {
    suspendFor(Answer.FORK);
    View<UIChunk, UIMessage> stale = phone.client().view();
    phone.holdDeliveries();
    world.finish(Answer.FORK.give(view));
    answered.clear();

    Send<UIChunk> late = Answer.RESULT.give(stale);
    phone.thaw();

    assertRefused(late);
  }

  @Test
  void aDenialDoesNotCarryOutAnApprovalThatReachedNoAgent() {
    View<UIChunk, UIMessage> unheard = world.client("alice", world.options()).view();
    suspendFor(Answer.APPROVAL);
    Send<UIChunk> lost = Answer.APPROVAL.give(unheard);
    world.pass(100);

    RunInfo run = world.finish(view.deny(idAt(view, 1), "c1", "changed my mind"));

    assertThat(run.status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(world.reload().messages().get(1).toolCalls())
        .map(UIPart.Tool::state)
        .containsExactly(UIPart.ToolState.OUTPUT_DENIED);
    assertRefused(lost);
  }

  @Test
  void ofTwoAnswersThatBothReachAnAgentTheFirstWins() {
    View<UIChunk, UIMessage> slow = world.client("alice", world.options()).view();
    suspendFor(Answer.APPROVAL);
    Send<UIChunk> denial = slow.deny(idAt(slow, 1), "c1", null);
    world.pass(100);
    Answer.APPROVAL.give(view);
    world.pass(1_000);

    world.agent().handle(denial.invocation());

    assertThat(world.finish(denial).status()).isEqualTo(RunStatus.COMPLETE);
    world.pass(5_000);
    assertThat(answered).isEmpty();
  }

  @Test
  void steeringOfARunThatWasLeftBehindIsReportedAsNotTaken() {
    RunInfo run = suspendFor(Answer.APPROVAL);
    CompletableFuture<Boolean> taken = view.steer(run.id(), UIMessage.user("wait"));

    happen(Since.QUESTION, run);

    assertThat(taken).isCompletedWithValue(false);
  }

  @Test
  void anAdopterIsNotGivenALateApproval() {
    RunInfo run = suspendFor(Answer.APPROVAL);
    View<UIChunk, UIMessage> stale = phone.client().view();
    phone.holdDeliveries();
    happen(Since.QUESTION, run);
    world.await(world.agent().shutdown(Duration.ZERO));
    Answer.APPROVAL.give(stale);
    world.pass(500);

    List<UIMessage> prompt = world.await(world.agentSession("agent").adopt(run.id())).messages();

    assertThat(prompt.get(1).toolCalls())
        .map(UIPart.Tool::state)
        .containsExactly(UIPart.ToolState.APPROVAL_REQUESTED);
  }

  @ParameterizedTest
  @EnumSource(names = {"QUESTION", "STOP"})
  void theOptionKeepsASuspendedRunOpen(Since since) {
    world.startAgent(world.options().keepSuspendedRuns(true));
    View<UIChunk, UIMessage> patient =
        world
            .client("alice", world.options().keepSuspendedRuns(true).invoker(world.endpoint()))
            .view();
    happen(since, suspendFor(Answer.APPROVAL));

    assertThat(world.finish(Answer.APPROVAL.give(patient)).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(answered).hasSize(1);
  }
}
