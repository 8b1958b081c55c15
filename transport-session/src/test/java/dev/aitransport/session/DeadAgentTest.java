package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.unfinished;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.assertFails;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.spi.WireMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeadAgentTest {
  private static final long MINUTE = 60_000;

  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> reader = world.client("alice", world.options());
  private final Send<UIChunk> send = reader.view().sendText("question");
  private final Freezable process = new Freezable(world, "agent");

  private Run<UIChunk, UIMessage> start(SessionOptions.Builder options) {
    var session = AgentSession.open(process.open(CHANNEL), VercelCodec.create(), options.build());
    return world.await(session.start(send.invocation())).orElseThrow();
  }

  private Run<UIChunk, UIMessage> dieInMidAnswer() {
    Run<UIChunk, UIMessage> run = start(process.options());
    run.pipe(world.play(unfinished("half")).thenHang());
    world.pass(500);
    process.freeze();
    return run;
  }

  private List<String> endings() {
    return world.headersOf("ai-run-end").stream().map(end -> end.get("run-reason")).toList();
  }

  @Test
  void readersShowASilentRunAsFailedAndChangeNothingElse() {
    List<RunStatus> heard = new ArrayList<>();
    reader.onRun(run -> heard.add(run.status()));
    dieInMidAnswer();
    Collector outputs = Collector.of(send.outputs());
    List<ViewMessage<UIMessage>> before = reader.view().snapshot();
    world.pass(5 * MINUTE - 1_000);
    assertThat(heard).containsExactly(RunStatus.ACTIVE);

    world.pass(1_000);

    assertThat(heard).containsExactly(RunStatus.ACTIVE, RunStatus.ERROR);
    assertThat(world.await(send.result()).error()).hasMessageContaining("agent stopped");
    assertThat(outputs.done).isCompleted();
    assertThat(reader.view().snapshot()).isEqualTo(before).isEqualTo(world.reload().snapshot());
    assertThat(endings()).isEmpty();
    var newcomer = world.client("bob", world.options());
    world.await(newcomer.view().loadAll());
    assertThat(newcomer.runs()).map(RunInfo::status).containsExactly(RunStatus.ERROR);
  }

  @Test
  void aRunThatWasOnlyPausedShowsAsActiveAgainAndFinishes() {
    Run<UIChunk, UIMessage> run = start(process.options());
    process.freeze();
    world.pass(6 * MINUTE);
    assertThat(reader.runs()).map(RunInfo::status).containsExactly(RunStatus.ERROR);

    process.thaw();
    world.await(run.sendOutputs(answer("at last")));

    assertThat(reader.runs()).map(RunInfo::status).containsExactly(RunStatus.ACTIVE);
    assertThat(world.await(run.end()).status()).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void aReaderThatWasPausedDoesNotTakeAFinishedRunForDead() {
    Run<UIChunk, UIMessage> run = start(process.options());
    Freezable laptop = new Freezable(world, "alice");
    List<RunStatus> heard = new ArrayList<>();
    laptop.client().onRun(info -> heard.add(info.status()));
    laptop.freeze();
    world.await(run.end());
    world.pass(10 * MINUTE);

    laptop.thaw();
    world.pass(MINUTE);

    assertThat(heard).containsExactly(RunStatus.COMPLETE);
  }

  @Test
  void aWriterWhoseRunWasAdoptedCannotEndIt() {
    Run<UIChunk, UIMessage> run = start(process.options());
    world.await(world.agentSession("agent").adopt(run.runId()));
    world.pass(100);

    assertFails(40033, "adopted", () -> world.await(run.end()));
    assertThat(endings()).isEmpty();
  }

  @Test
  void theNextAgentEndsASilentRun() {
    MapStore store = new MapStore();
    dieInMidAnswer();
    world.pass(6 * MINUTE);
    world.startAgent(world.options().store(store));

    world.finish(world.client("alice").view().sendText("next"));

    assertThat(endings()).containsExactly("error", "complete");
    assertThat(world.hub.history(CHANNEL).toString()).doesNotContain("streaming");
    assertThat(world.prompts).containsExactly(List.of("next"));
    assertThat(store.load(CHANNEL).join()).hasSameSizeAs(world.names());
  }

  @ParameterizedTest
  @ValueSource(strings = {"agent", "another agent"})
  void agentsThatAreAttachedEndASilentRunOnce(String clientId) {
    world.agentSession(clientId);
    world.agentSession(clientId);
    dieInMidAnswer();

    world.pass(5 * MINUTE + 1_000);

    assertThat(endings()).containsExactly("error");
  }

  @Test
  void anAttachedAgentCarriesOutAStopAfterTwentySeconds() {
    world.agentSession("agent");
    dieInMidAnswer();

    world.await(send.cancel());
    world.pass(19_000);
    assertThat(endings()).isEmpty();
    world.pass(2_000);

    assertThat(endings()).containsExactly("cancelled");
    assertThat(texts(reader.view())).containsExactly("question", "half");
  }

  @Test
  void anAgentThatAttachesLaterCarriesOutAStop() {
    dieInMidAnswer();
    world.await(send.cancel());
    world.pass(MINUTE);

    world.agentSession("agent");
    world.pass(500);

    assertThat(endings()).containsExactly("cancelled");
  }

  @Test
  void aClientInvokesAnAgentForAStopThatNobodyHeard() {
    Run<UIChunk, UIMessage> run = dieInMidAnswer();
    var invoking = world.client("alice");
    world.await(invoking.view().loadAll());

    world.await(invoking.cancel(run.runId()));
    world.pass(21_000);

    assertThat(endings()).containsExactly("cancelled");
    assertThat(world.prompts).isEmpty();
  }

  @Test
  void aStopThatTheHookRefusesIsCarriedOutByNobody() {
    Run<UIChunk, UIMessage> run = start(process.options().onCancel(RunRequest::isFromOwner));
    world.agentSession("operator");
    AgentSession.open(
        world.hub.client("agent").open(CHANNEL),
        VercelCodec.create(),
        world.options().onCancel(RunRequest::isFromOwner).build());

    world.await(world.client("mallory", world.options()).cancel(run.runId()));
    world.pass(2 * MINUTE);

    assertThat(endings()).isEmpty();
  }

  @Test
  void aQuietRunOfALivingAgentIsLeftAlone() {
    Run<UIChunk, UIMessage> run = start(process.options().stallTimeout(Duration.ofHours(1)));
    Freezable hasty = new Freezable(world, "agent");
    hasty.skew = Duration.ofHours(3);
    AgentSession.open(
        hasty.open(CHANNEL),
        VercelCodec.create(),
        hasty.options().stallTimeout(Duration.ofSeconds(10)).build());
    world.pass(10 * MINUTE);
    hasty.holdDeliveries();
    world.pass(20 * MINUTE);

    assertThat(endings()).isEmpty();
    assertThat(reader.runs()).map(RunInfo::status).containsExactly(RunStatus.ACTIVE);
    assertThat(world.await(run.end()).status()).isEqualTo(RunStatus.COMPLETE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"agent", "another agent"})
  void anAgentThatWakesLateWritesNothing(String reaper) {
    Run<UIChunk, UIMessage> run = start(process.options());
    Source model = new Source(process, answer(words(100)), Duration.ofMillis(20));
    CompletableFuture<RunInfo> left =
        run.pipe(model).handle((result, thrown) -> run.end()).thenCompose(end -> end);
    world.pass(500);
    process.freeze();
    world.agentSession(reaper);
    world.pass(6 * MINUTE);
    List<WireMessage> ended = world.hub.history(CHANNEL);

    process.thaw();

    assertThat(world.await(left).status()).isEqualTo(RunStatus.ERROR);
    world.pass(1_000);
    assertThat(model.cancelled).isTrue();
    assertThat(run.isCancelled()).isTrue();
    assertThat(world.hub.history(CHANNEL)).isEqualTo(ended);
  }

  @Test
  void anAgentThatSleepsAsItStartsWritesNothingEither() {
    world.await(send.sent());
    Agent agent =
        Agent.create(
            process,
            VercelCodec.create(),
            process.options().build(),
            turn -> new Source(process, answer("late"), Duration.ZERO));
    agent.handle(send.invocation());
    while (!world.names().contains("ai-run-start")) {
      world.pass(1);
    }
    process.freeze();
    world.agentSession("agent");
    world.pass(6 * MINUTE);

    process.thaw();
    world.pass(MINUTE);

    assertThat(endings()).containsExactly("error");
    assertThat(world.names()).doesNotContain("ai-output");
  }

  @Test
  void silenceNeverEndsAParkedRun() {
    Run<UIChunk, UIMessage> run = start(process.options());
    world.await(run.detach());
    AgentSession<UIChunk, UIMessage> other = world.agentSession("agent");

    world.pass(24 * 60 * MINUTE);

    assertThat(reader.runs()).map(RunInfo::status).containsExactly(RunStatus.ACTIVE);
    assertThat(world.await(world.await(other.adopt(run.runId())).end()).status())
        .isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void aRunIsNoLongerParkedOnceItIsAdopted() {
    Run<UIChunk, UIMessage> run = start(process.options());
    world.await(run.detach());
    var session =
        AgentSession.open(process.open(CHANNEL), VercelCodec.create(), process.options().build());
    world.await(session.adopt(run.runId()));
    process.freeze();
    world.agentSession("agent");

    world.pass(6 * MINUTE);

    assertThat(endings()).containsExactly("error");
  }

  @Test
  void aSessionThatAdoptsADeadRunDoesNotEndItFirst() {
    Run<UIChunk, UIMessage> dead = dieInMidAnswer();
    world.pass(60 * MINUTE);

    Run<UIChunk, UIMessage> adopted = world.await(world.agentSession("agent").adopt(dead.runId()));

    assertThat(world.await(adopted.end()).status()).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void theOptionLeavesADeadRunToTheApplication() {
    dieInMidAnswer();
    SessionOptions.Builder options = world.options().endDeadRuns(false);
    var patient = world.client("bob", options);
    world.await(patient.view().loadAll());
    var janitor =
        AgentSession.open(
            world.hub.client("agent").open(CHANNEL), VercelCodec.create(), options.build());

    world.pass(60 * MINUTE);

    assertThat(patient.runs()).map(RunInfo::status).containsExactly(RunStatus.ACTIVE);
    assertThat(world.await(janitor.endStaleRuns(Duration.ofMinutes(30)))).hasSize(1);
  }
}
