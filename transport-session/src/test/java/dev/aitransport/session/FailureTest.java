package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.unfinished;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.assertFails;
import static dev.aitransport.session.World.lastText;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class FailureTest {
  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> alice = world.client("alice");
  private final View<UIChunk, UIMessage> view = alice.view();

  @Test
  void aFailingSourceKeepsItsTextAndHidesTheException() {
    world.responder =
        turn -> world.play(unfinished("half")).thenFail(new IOException("key sk-secret"));

    RunInfo run = world.finish(view.sendText("question"));

    assertThat(run.status()).isEqualTo(RunStatus.ERROR);
    assertThat(run.error().code()).isEqualTo(104008);
    assertThat(texts(view)).containsExactly("question", "half");
    assertThat(world.hub.history(CHANNEL).toString())
        .doesNotContain("sk-secret")
        .doesNotContain("streaming");
  }

  @Test
  void whateverTheResponderThrowsEndsTheRunInTheMappersWords() {
    world.startAgent(
        world.options().errorMapper(error -> "mapped " + error.getClass().getSimpleName()));
    world.responder =
        turn -> {
          throw new StackOverflowError();
        };
    assertThat(world.finish(view.sendText("one")).error()).hasMessage("mapped StackOverflowError");

    world.responder = turn -> null;
    assertThat(world.finish(view.sendText("two")).error())
        .hasMessage("mapped NullPointerException");
  }

  @Test
  void anInvalidOutputFailsTheRunAndStopsTheSource() {
    Source source =
        world.play(List.of(new UIChunk.TextDelta("never opened", "x"), new UIChunk.Start()));
    world.responder = turn -> source;

    assertThat(world.finish(view.sendText("question")).error()).hasMessageContaining("not open");
    assertThat(source.cancelled).isTrue();
  }

  @Test
  void aStalledModelFailsItsRun() {
    Source source = world.play(unfinished("half")).thenHang();
    world.responder = turn -> source;

    assertThat(world.finish(view.sendText("question")).error())
        .hasMessageContaining("produced nothing for 300 s");
    assertThat(source.cancelled).isTrue();
  }

  @Test
  void aStalledChannelSlowsTheModelAndThenFailsTheRun() {
    String[] pieces = Collections.nCopies(10_000, "x".repeat(1_000)).toArray(String[]::new);
    Source source = new Source(world.time, answer(pieces), Duration.ofMillis(1));
    world.responder = turn -> source;
    CompletableFuture<RunInfo> run = world.agent().handle(world.ask("question"));
    world.pass(150);

    world.hub.setFaults(Faults.seeded(1).with(Fault.SERVER_ERROR));
    world.pass(20_000);
    assertThat(source.sent).isBetween(200, 500);
    world.pass(20_000);
    world.hub.setFaults(Faults.none());

    assertThat(world.await(run).status()).isEqualTo(RunStatus.ERROR);
    assertThat(source.cancelled).isTrue();
  }

  @Test
  void disabledAppendsFailFast() {
    world.hub.setFaults(Faults.seeded(1).with(Fault.APPENDS_DISABLED));

    assertThat(world.finish(view.sendText("question")).error().code()).isEqualTo(93002);
    assertThat(Duration.ofNanos(world.time.nanoTime())).isLessThan(Duration.ofSeconds(1));
  }

  @Test
  void anInputThatNeverArrivesTimesOut() {
    assertFails(
        104010,
        "did not appear",
        () -> world.await(world.agent().handle(new Invocation(CHANNEL, "missing"))));
  }

  @Test
  void aSendThatNoAgentTakesTimesOut() {
    Send<UIChunk> send = world.client("bob", world.options()).view().sendText("question");

    assertFails(104010, "No agent", () -> world.await(send.result()));
  }

  @Test
  void anInvocationPostedManyTimesToManyAgentsCallsTheModelOnce() {
    Invocation invocation = world.ask("question");
    Agent first = world.startAgent(world.options());
    Agent second = world.startAgent(world.options());

    List<CompletableFuture<RunInfo>> runs =
        List.of(first.handle(invocation), second.handle(invocation), first.handle(invocation));
    Set<String> ids = runs.stream().map(run -> world.await(run).id()).collect(Collectors.toSet());
    RunInfo afterwards = world.await(world.startAgent(world.options()).handle(invocation));

    assertThat(world.prompts).hasSize(1);
    assertThat(ids).containsExactly(afterwards.id());
    assertThat(afterwards.status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(world.headersOf("ai-run-start")).hasSize(1);
  }

  @Test
  void shutdownLetsQuickRunsFinishEndsTheRestAndLeavesNothingBehind() {
    world.responder =
        turn ->
            lastText(turn.messages()).equals("slow")
                ? world.play(unfinished("half")).thenHang()
                : world.play(answer(words(20)));
    Send<UIChunk> slow = view.sendText("slow");
    Send<UIChunk> quick = view.sendText("quick");
    world.pass(300);

    world.await(world.agent().shutdown(Duration.ofSeconds(2)));

    assertThat(world.finish(quick).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(world.finish(slow).error().code()).isEqualTo(104004);
    assertThat(world.hub.history(CHANNEL).toString()).doesNotContain("streaming");
    assertFails(
        104004, "shutting down", () -> world.await(world.agent().handle(slow.invocation())));
    alice.close();
    world.time.runUntilIdle();
    assertThat(world.hub.listenerCount()).isZero();
    assertThat(world.time.pendingTimers()).isZero();
    assertFails(104004, "closed", () -> world.await(view.sendText("late").sent()));
  }

  @Test
  void aRunThatIsStartingAtShutdownIsStillEnded() {
    for (int millis = 0; millis < 100; millis += 5) {
      Invocation invocation = world.ask("question");
      Agent agent = world.startAgent(world.options());
      agent.handle(invocation);
      world.pass(millis);
      world.await(agent.shutdown(Duration.ZERO));
    }
    world.pass(1_000);

    assertThat(world.headersOf("ai-run-end"))
        .isNotEmpty()
        .hasSameSizeAs(world.headersOf("ai-run-start"));
  }

  @Test
  void anIdleChannelIsReleased() {
    world.finish(view.sendText("question"));
    assertThat(world.hub.listenerCount()).isEqualTo(2);

    world.pass(31_000);

    assertThat(world.hub.listenerCount()).isEqualTo(1);
  }

  @Test
  void aFailedChannelIsReportedAndTheAgentOpensItAfresh() {
    List<Integer> codes = new ArrayList<>();
    alice.onError(error -> codes.add(error.code()));
    world.responder = turn -> world.play(answer(words(50)));
    Send<UIChunk> send = view.sendText("question");
    world.pass(300);

    world.hub.failListeners(CHANNEL, new TransportException(40160, "capability withdrawn"));

    assertFails(40160, "withdrawn", () -> world.await(send.result()));
    assertThat(codes).containsExactly(40160);
    assertThat(world.finish(world.client("bob").view().sendText("again")).status())
        .isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void invocationsBeyondTheLimitAreRefused() {
    Agent agent = world.startAgent(world.options().maxInvocations(1));
    agent.handle(new Invocation(CHANNEL, "waiting"));

    assertFails(
        42900, "maxInvocations", () -> world.await(agent.handle(new Invocation(CHANNEL, "other"))));
  }
}
