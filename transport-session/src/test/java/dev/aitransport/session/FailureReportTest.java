package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.toolCall;
import static dev.aitransport.session.SessionLog.logOf;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.assertFails;
import static dev.aitransport.session.World.idAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import org.junit.jupiter.api.Test;

class FailureReportTest {
  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> alice = world.client("alice");
  private final View<UIChunk, UIMessage> view = alice.view();
  private final MapStore store = new MapStore();
  private final List<Throwable> reported = new ArrayList<>();

  private SessionOptions.Builder agentOptions() {
    return world.options().store(store).onFailure((what, cause) -> reported.add(cause));
  }

  private static IOException deepInTheClient() {
    return new IOException("secret key");
  }

  @Test
  void theLogHasCausesAndFramesButNoText() {
    IOException root = deepInTheClient();
    RuntimeException thrown = new IllegalStateException("secret question", root);
    thrown.addSuppressed(new ArithmeticException("secret sum"));
    root.initCause(thrown);
    world.startAgent(agentOptions());
    world.responder =
        turn -> {
          throw thrown;
        };

    Map<Level, String> log = logOf(() -> world.finish(view.sendText("question")));

    assertThat(log.get(Level.WARNING))
        .contains(CHANNEL, "java.lang.IllegalStateException", "Caused by: java.io.IOException")
        .contains("Suppressed: java.lang.ArithmeticException", "deepInTheClient(")
        .doesNotContain("secret");
    assertThat(log.get(Level.FINE)).contains("secret question", "secret key");
    assertThat(reported).singleElement().isSameAs(thrown);
  }

  @Test
  void theHookHearsOfListenersHooksAndSaves() {
    RuntimeException inMapper = new IllegalStateException("mapper");
    RuntimeException inListener = new IllegalStateException("listener");
    world.startAgent(
        agentOptions()
            .errorMapper(
                cause -> {
                  throw inMapper;
                }));
    world
        .client("bob", agentOptions())
        .onRun(
            run -> {
              throw inListener;
            });
    world.responder =
        turn -> {
          store.down = true;
          throw new ArithmeticException("responder");
        };

    world.finish(view.sendText("question"));

    assertThat(reported)
        .map(Throwable::getMessage)
        .contains("responder", "mapper", "listener", "password hunter2 refused");
  }

  @Test
  void aStoreThatIsDownFailsTheTurnForEveryReader() {
    ClientSession<UIChunk, UIMessage> bob = world.client("bob");
    world.startAgent(agentOptions());
    store.down = true;

    RunInfo run = world.finish(view.sendText("question"));

    assertThat(run.error()).hasMessageContaining("store").hasMessageNotContaining("hunter2");
    assertThat(bob.runs()).map(RunInfo::status).containsExactly(RunStatus.ERROR);
    assertThat(reported)
        .anySatisfy(cause -> assertThat(cause).hasRootCauseMessage("password hunter2 refused"));
    store.down = false;
    world.finish(view.sendText("again"));
    assertThat(world.prompts).containsExactly(List.of("again"));
  }

  @Test
  void anAnswerThatMeetsAnOutageFailsAndCanBeGivenAgain() {
    world.responder =
        turn -> world.play(world.prompts.size() == 1 ? toolCall("c1", true) : answer("done"));
    world.finish(view.sendText("book"));
    world.startAgent(agentOptions());
    store.down = true;

    assertFails(104011, "store", () -> world.await(view.approve(idAt(view, 1), "c1").result()));
    assertThat(alice.runs()).map(RunInfo::status).containsExactly(RunStatus.SUSPENDED);

    store.down = false;
    assertThat(world.finish(view.approve(idAt(view, 1), "c1")).status())
        .isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void historyThatCannotBeFetchedFailsTheSend() {
    world.await(view.loadAll());
    world.hub.setFaults(Faults.seeded(1).with(Fault.FAIL_HISTORY));

    assertFails(104011, "History", () -> world.await(view.sendText("question").result()));
  }

  @Test
  void anAgentThatIsFullSaysSoUnlessAnotherTakesTheInput() {
    world.startAgent(world.options().maxInvocations(1)).handle(new Invocation(CHANNEL, "busy"));
    assertFails(42900, "maxInvocations", () -> world.await(view.sendText("one").result()));

    Send<UIChunk> retried = view.sendText("two");
    world.pass(1_000);
    world.startAgent(world.options()).handle(retried.invocation());

    assertThat(world.finish(retried).status()).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void anAnswerThatTheHookRefusesFailsAndShowsNowhere() {
    world.startAgent(world.options().onAnswer(RunRequest::isFromOwner));
    View<UIChunk, UIMessage> bob = world.client("bob").view();
    world.responder = turn -> world.play(toolCall("c1", true));
    world.finish(view.sendText("book"));
    List<ViewMessage<UIMessage>> before = view.snapshot();

    assertFails(40160, "onAnswer", () -> world.await(bob.approve(idAt(bob, 1), "c1").result()));

    assertThat(bob.snapshot()).isEqualTo(before).isEqualTo(view.snapshot());
  }
}
