package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.World.CHANNEL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.Faults;
import dev.aitransport.session.simulation.ChannelLog;
import dev.aitransport.session.simulation.FlakyStore.Save;
import dev.aitransport.session.simulation.Host;
import dev.aitransport.session.simulation.PromptOracle.Written;
import dev.aitransport.session.simulation.Readers;
import dev.aitransport.session.simulation.Tally;
import dev.aitransport.session.simulation.Tally.Event;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/**
 * Several users and mortal agents on one channel, doing whatever they are told, in virtual time.
 */
final class Simulation {
  /** What a user, an agent or the network can do next. */
  enum Move {
    SEND,
    EDIT,
    REGENERATE,
    CANCEL,
    STOP_ONE,
    ANSWER,
    FORK,
    STEER,
    SELECT,
    JOIN,
    LOAD_OLDER,
    FALL_BEHIND,
    RECONNECT,
    KILL,
    PAUSE,
    MISLEAD,
    ADOPT,
    WAIT,
    WAIT_LONG
  }

  /** Longer than the default stall timeout, and than any pause. */
  private static final long PAST_ANY_SILENCE = 540_000;

  private record User(Host host, ClientSession<UIChunk, UIMessage> session) {
    View<UIChunk, UIMessage> view() {
      return session.view();
    }
  }

  private final Scene scene;
  private final World world;
  private final Random random;
  private final SimulatedAgents agents;
  private final List<User> users = new ArrayList<>();

  Simulation(long seed) {
    scene = new Scene(seed);
    world = scene.world;
    random = scene.random;
    agents = new SimulatedAgents(scene);
    scene.store.setSaves(
        () -> random.nextBoolean() ? Save.WORKS : scene.pick(List.of(Save.values())));
    for (int i = 0; i < 2; i++) {
      agents.startOne();
      join();
    }
  }

  void setFaults(Faults faults) {
    world.hub.setFaults(faults);
  }

  ChannelLog log() {
    return scene.log();
  }

  private User join() {
    Host host = scene.host("user" + users.size());
    SessionOptions options =
        scene
            .options(host)
            .invoker(
                invocation -> {
                  agents.invoke(invocation);
                  while (random.nextInt(4) == 0) {
                    host.schedule(() -> agents.invoke(invocation), scene.upTo(5, 3_000));
                  }
                  return CompletableFuture.completedFuture(null);
                })
            .build();
    User user =
        new User(host, ClientSession.open(host.open(CHANNEL), VercelCodec.create(), options));
    // A view that is read at every change folds incrementally, which is the harder case.
    user.view().onChange(snapshot -> {});
    users.add(user);
    return user;
  }

  void make(Move move) {
    User user = scene.pick(users);
    ClientSession<UIChunk, UIMessage> client = user.session();
    View<UIChunk, UIMessage> view = user.view();
    switch (move) {
      case SEND -> ask(user, null, UIMessage.user(scene.name("q")));
      case EDIT ->
          any(view, shown -> shown.message().text().matches("[qe][0-9]+"))
              .ifPresent(shown -> ask(user, shown, UIMessage.user(scene.name("e"))));
      case REGENERATE ->
          any(view, shown -> isAnswer(shown.message()) && shown.runId() != null && !view.hasOlder())
              .ifPresent(shown -> ask(user, shown, null));
      case CANCEL -> scene.expect(random.nextBoolean() ? client.cancelOwn() : client.cancelAll());
      case STOP_ONE ->
          any(view, shown -> isOpen(client, shown))
              .ifPresent(shown -> scene.expect(client.cancel(shown.runId())));
      case ANSWER, FORK -> answer(user, move == Move.FORK);
      case STEER -> any(view, shown -> isOpen(client, shown)).ifPresent(at -> steer(view, at));
      case SELECT ->
          any(view, shown -> shown.branchCount() > 1)
              .ifPresent(shown -> view.select(shown.id(), random.nextInt(shown.branchCount())));
      case JOIN -> join();
      case LOAD_OLDER -> scene.expect(view.loadOlder(1 + random.nextInt(3)));
      case FALL_BEHIND -> user.host().holdDeliveries(scene.upTo(6_000, 40_000));
      case RECONNECT ->
          world.hub.forceDiscontinuity(CHANNEL, Duration.ofMillis(random.nextInt(600)));
      case KILL -> agents.doomOne();
      case PAUSE -> agents.pauseOne();
      case MISLEAD -> agents.misleadOne();
      case ADOPT -> agents.adoptAbandonedRuns();
      case WAIT -> world.pass(1_500);
      case WAIT_LONG -> world.time.advance(scene.upTo(30_000, 400_000));
    }
    world.pass(random.nextInt(400));
  }

  /** Sends a question, or in place of a message an edit, or without a question a regenerate. */
  private void ask(User user, ViewMessage<UIMessage> replaced, UIMessage question) {
    View<UIChunk, UIMessage> view = user.view();
    List<ViewMessage<UIMessage>> above =
        view.snapshot().stream()
            .takeWhile(shown -> replaced == null || !shown.id().equals(replaced.id()))
            .toList();
    // A view that is behind may have read a store that lacks the runs still being written.
    boolean partial = view.hasOlder() || (scene.hasStore && user.host().isBehind());
    Send<UIChunk> send =
        replaced == null
            ? view.send(question)
            : question == null
                ? view.regenerate(replaced.id())
                : view.edit(replaced.id(), question);
    scene.prompts.asked(send, above, partial, question);
    scene.tally.add(Event.STALE_QUESTIONS, user.host().isBehind() ? 1 : 0);
    scene.expect(send.result());
  }

  private void steer(View<UIChunk, UIMessage> view, ViewMessage<UIMessage> at) {
    UIMessage message = UIMessage.user(scene.name("steer"));
    scene.prompts.wrote(message.id(), at.runId(), message.text());
    view.steer(at.runId(), message);
  }

  /** Mostly answers the newest call, as the others are late already. */
  private void answer(User user, boolean fork) {
    List<ViewMessage<UIMessage>> calls =
        user.view().snapshot().stream()
            .filter(shown -> !shown.message().toolCalls().isEmpty())
            .filter(shown -> isOpen(user.session(), shown))
            .toList();
    if (!calls.isEmpty()) {
      answer(user, random.nextInt(4) > 0 ? calls.get(calls.size() - 1) : scene.pick(calls), fork);
    }
  }

  private void answer(User user, ViewMessage<UIMessage> shown, boolean fork) {
    View<UIChunk, UIMessage> view = user.view();
    UIPart.Tool call = shown.message().toolCalls().get(0);
    String callId = call.toolCallId();
    boolean approves = !fork && call.approval() != null && random.nextInt(6) > 0;
    Send<UIChunk> send;
    if (fork) {
      send = view.forkWithToolResult(shown.id(), callId, BERN);
    } else if (call.approval() == null) {
      send = view.toolResult(shown.id(), callId, BERN);
    } else {
      send = approves ? view.approve(shown.id(), callId) : view.deny(shown.id(), callId, null);
    }
    scene.answers.answered(send, shown.runId(), callId, approves);
    scene.tally.add(Event.STALE_ANSWERS, user.host().isBehind() ? 1 : 0);
    scene.expect(send.result());
  }

  private static boolean isAnswer(UIMessage message) {
    return message.role() == UIMessage.Role.ASSISTANT;
  }

  private static boolean isOpen(
      ClientSession<UIChunk, UIMessage> client, ViewMessage<UIMessage> shown) {
    return shown.runId() != null && !client.run(shown.runId()).orElseThrow().status().isEnded();
  }

  private Optional<ViewMessage<UIMessage>> any(
      View<UIChunk, UIMessage> view, Predicate<ViewMessage<UIMessage>> suits) {
    List<ViewMessage<UIMessage>> suitable = view.snapshot().stream().filter(suits).toList();
    return suitable.isEmpty() ? Optional.empty() : Optional.of(scene.pick(suitable));
  }

  /** Lets everything finish, checks it, and returns what happened. */
  Tally settleAndCheck() {
    world.pass(60_000);
    setFaults(Faults.none());
    agents.calmDown();
    world.pass(60_000);
    scene.runs.checkStops();
    world.pass(3 * PAST_ANY_SILENCE);
    scene.runs.checkStops();
    scene.runs.checkSilence();
    agents.adoptAbandonedRuns();
    scene.awaitExpected();
    world.pass(60_000);

    scene.answers.check(scene.log());
    scene.prompts.check();
    checkReadersAgree();
    scene.tally.add(Event.RUNS, scene.log().runIds().size());
    scene.tally.add(Event.FAILED_SAVES, scene.store.failedSaves());
    scene.store.setSaves(() -> Save.FAILS);
    checkAgentsAgree();
    closeAndCheckNothingLeaks();
    if (scene.hasStore) {
      answerAgainAfterExpiry();
      closeAndCheckNothingLeaks();
    }
    return scene.tally;
  }

  private void checkReadersAgree() {
    ClientSession<UIChunk, UIMessage> fresh = join().session();
    users.forEach(user -> world.await(user.view().loadAll()));
    ChannelLog log = scene.log();
    for (UIMessage message : Readers.agreedBy(users.stream().map(User::session).toList())) {
      if (isAnswer(message)) {
        checkText(message, fresh, log);
      }
    }
  }

  private void checkText(
      UIMessage answer, ClientSession<UIChunk, UIMessage> reader, ChannelLog log) {
    Written named = scene.prompts.written(answer.id());
    Written whole =
        named != null
            ? named
            : scene.prompts.lastWrittenBy(log.runHolding(answer.id()).orElseThrow());
    RunStatus status = reader.run(whole.runId()).orElseThrow().status();
    if (named == null && !log.wasAdopted(whole.runId())) {
      assertThat(status)
          .as("a run whose first output, with the answer's id, was acknowledged but dropped")
          .isIn(RunStatus.ERROR, RunStatus.CANCELLED);
    }
    if ((status == RunStatus.COMPLETE || status == RunStatus.SUSPENDED)
        && !log.wasAdopted(whole.runId())) {
      assertThat(answer.text()).as("a complete answer").isEqualTo(whole.text());
    } else if (!scene.runs.wasCutOff(whole.runId()) || !log.holdsText(answer.text())) {
      // A writer that was cut off could not mend an append that the channel repeated.
      assertThat(whole.text()).as("an unfinished answer").startsWith(answer.text());
    }
  }

  /** The agents that lived through it all, and one that has only history, build the same prompt. */
  private void checkAgentsAgree() {
    agents.startOne();
    List<AgentSession<UIChunk, UIMessage>> sessions = agents.sessions();
    Run<UIChunk, UIMessage> run =
        world.await(sessions.get(0).start(world.ask("last"))).orElseThrow();
    List<UIMessage> prompt = run.messages();
    for (AgentSession<UIChunk, UIMessage> agent : sessions.subList(1, sessions.size())) {
      world.await(run.detach());
      world.pass(100);
      run = world.await(agent.adopt(run.runId()));
      assertThat(run.messages()).as("the prompt").isEqualTo(prompt);
    }
  }

  /** The store has missed saves, so it may show a call as waiting whose tool has run. */
  private void answerAgainAfterExpiry() {
    List<WireMessage> surviving = new ArrayList<>(scene.store.contents());
    world.hub.dropMessages(CHANNEL);
    scene.store.setSaves(() -> Save.WORKS);
    User user = join();
    world.await(user.view().loadAll());
    for (ViewMessage<UIMessage> shown : user.view().snapshot()) {
      if (!shown.message().toolCalls().isEmpty() && isOpen(user.session(), shown)) {
        scene.tally.count(Event.ANSWERS_AFTER_EXPIRY);
        answer(user, shown, false);
      }
    }
    scene.awaitExpected();
    world.pass(PAST_ANY_SILENCE);
    surviving.addAll(scene.log().messages());
    scene.answers.checkWhatRan(new ChannelLog(surviving));
  }

  private void closeAndCheckNothingLeaks() {
    agents.shutDown();
    users.forEach(user -> user.session().close());
    world.closeClients();
    world.pass(100);
    assertThat(world.hub.listenerCount()).as("listeners").isZero();
    assertThat(world.time.pendingTimers()).as("timers").isZero();
  }
}
