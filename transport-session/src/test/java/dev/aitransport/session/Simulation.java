package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.toolCall;
import static dev.aitransport.session.Replies.unfinished;
import static dev.aitransport.session.World.CHANNEL;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.memory.Faults;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Several users and two agents on one channel, doing whatever they are told, in virtual time. */
final class Simulation {
  /** What a user or the network can do next. */
  enum Move {
    SEND,
    EDIT,
    REGENERATE,
    CANCEL,
    ANSWER,
    FORK,
    STEER,
    SELECT,
    JOIN,
    LOAD_OLDER,
    RECONNECT,
    WAIT
  }

  private static final List<String> TOKENS =
      List.of("a", " ", "bc", "\n", "é", "🚀", "long ".repeat(40));

  private final World world = new World();
  private final Random random;
  private final List<ClientSession<UIChunk, UIMessage>> clients = new ArrayList<>();
  private final List<AgentSession<UIChunk, UIMessage>> agents = new ArrayList<>();
  private final List<CompletableFuture<?>> waits = new ArrayList<>();

  /** What the model sent under each UIMessage id. */
  private final Map<String, String> sent = new HashMap<>();

  /** The run that wrote each UIMessage. A fork may show a copy of one that was cut short. */
  private final Map<String, String> writtenIn = new HashMap<>();

  private final Map<String, Integer> firstCalls = new HashMap<>();
  private final Set<String> unended = new HashSet<>();
  private int counter;

  Simulation(long seed) {
    random = new Random(seed);
    for (int i = 0; i < 2; i++) {
      agents.add(openAgent());
      join();
    }
  }

  void setFaults(Faults faults) {
    world.hub.setFaults(faults);
  }

  private AgentSession<UIChunk, UIMessage> openAgent() {
    return AgentSession.open(
        world.hub.client("agent").open(CHANNEL),
        VercelCodec.create(),
        world.options().pageSize(pageSize()).build());
  }

  private int pageSize() {
    return 1 + random.nextInt(random.nextBoolean() ? 4 : 40);
  }

  private void join() {
    SessionOptions options =
        world
            .options()
            .pageSize(pageSize())
            .invoker(
                invocation -> {
                  do {
                    invoke(invocation);
                  } while (random.nextInt(4) == 0);
                  return CompletableFuture.completedFuture(null);
                })
            .build();
    ClientSession<UIChunk, UIMessage> client =
        ClientSession.open(
            world.hub.client("user" + clients.size()).open(CHANNEL), VercelCodec.create(), options);
    // A view that is read at every change folds incrementally, which is the harder case.
    client.view().onChange(snapshot -> {});
    clients.add(client);
  }

  private void invoke(Invocation invocation) {
    AgentSession<UIChunk, UIMessage> agent = pick(agents);
    if (random.nextInt(4) > 0) {
      waits.add(
          agent
              .handle(
                  invocation,
                  turn -> {
                    if (turn.messages().stream()
                        .noneMatch(message -> message.text().startsWith("steer"))) {
                      firstCalls.merge(invocation.inputEventId(), 1, Integer::sum);
                    }
                    return reply(turn);
                  })
              .whenComplete((run, thrown) -> noteFailure(thrown)));
      return;
    }
    waits.add(
        agent
            .start(invocation)
            .thenCompose(
                started ->
                    started
                        .map(this::pipeWithRetry)
                        .orElse(CompletableFuture.completedFuture(null)))
            .whenComplete((run, thrown) -> noteFailure(thrown)));
  }

  private void noteFailure(@Nullable Throwable thrown) {
    if (thrown != null) {
      assertThat(Failures.unwrap(thrown)).isInstanceOf(TransportException.class);
      if (((TransportException) Failures.unwrap(thrown)).code()
          == TransportException.LIFECYCLE_FAILED) {
        unended.add(thrown.getMessage());
      }
    }
  }

  private CompletableFuture<RunInfo> pipeWithRetry(Run<UIChunk, UIMessage> run) {
    return run.pipe(reply(run))
        .thenCompose(
            result ->
                result.status() == RunStatus.ERROR
                    ? run.pipe(result.stepId(), reply(run))
                    : CompletableFuture.completedFuture(result))
        .thenCompose(run::end)
        .exceptionallyCompose(run::fail);
  }

  private Source reply(Turn<UIChunk, UIMessage> turn) {
    String id = "m" + counter++;
    String[] deltas =
        Stream.generate(() -> pick(TOKENS)).limit(1 + random.nextInt(8)).toArray(String[]::new);
    int kind = random.nextInt(6);
    List<UIChunk> chunks =
        kind < 2
            ? toolCall("call-" + id, kind == 0)
            : kind == 2 ? unfinished(deltas) : answer(deltas);
    chunks.set(0, new UIChunk.Start(id, null));
    sent.put(id, kind < 2 ? "" : String.join("", deltas));
    writtenIn.put(id, turn.runId());
    if (kind == 3) {
      chunks.add(4, new UIChunk.Data("note", "n", TextNode.valueOf(turn.runId())));
    }
    Source source = new Source(world.time, chunks, Duration.ofMillis(random.nextInt(40)));
    return kind == 2 ? source.thenFail(new IOException("scripted")) : source;
  }

  void make(Move move) {
    ClientSession<UIChunk, UIMessage> client = pick(clients);
    View<UIChunk, UIMessage> view = client.view();
    Optional<ViewMessage<UIMessage>> waiting =
        any(view, shown -> !shown.message().toolCalls().isEmpty() && isOpen(client, shown));
    switch (move) {
      case SEND -> track(view.sendText("q" + counter++));
      case EDIT ->
          any(view, shown -> shown.message().text().matches("[qe][0-9]+"))
              .ifPresent(shown -> track(view.edit(shown.id(), UIMessage.user("e" + counter++))));
      case REGENERATE ->
          any(
                  view,
                  shown ->
                      shown.runId() != null
                          && shown.message().role() == UIMessage.Role.ASSISTANT
                          && !view.hasOlder())
              .ifPresent(shown -> track(view.regenerate(shown.id())));
      case CANCEL -> waits.add(random.nextBoolean() ? client.cancelOwn() : client.cancelAll());
      case ANSWER ->
          waiting.ifPresent(
              shown ->
                  track(
                      shown.message().toolCalls().get(0).approval() != null
                          ? view.approve(shown.id(), callIn(shown))
                          : view.toolResult(shown.id(), callIn(shown), BERN)));
      case FORK ->
          waiting.ifPresent(
              shown -> track(view.forkWithToolResult(shown.id(), callIn(shown), BERN)));
      case STEER ->
          any(view, shown -> isOpen(client, shown))
              .ifPresent(shown -> view.steer(shown.runId(), UIMessage.user("steer" + counter++)));
      case SELECT ->
          any(view, shown -> shown.branchCount() > 1)
              .ifPresent(shown -> view.select(shown.id(), random.nextInt(shown.branchCount())));
      case JOIN -> join();
      case LOAD_OLDER -> waits.add(view.loadOlder(1 + random.nextInt(3)));
      case RECONNECT ->
          world.hub.forceDiscontinuity(CHANNEL, Duration.ofMillis(random.nextInt(600)));
      case WAIT -> world.pass(1_500);
    }
    world.pass(random.nextInt(400));
  }

  private void track(Send<UIChunk> send) {
    waits.add(send.result());
  }

  private static String callIn(ViewMessage<UIMessage> shown) {
    return shown.message().toolCalls().get(0).toolCallId();
  }

  private static boolean isOpen(
      ClientSession<UIChunk, UIMessage> client, ViewMessage<UIMessage> shown) {
    return shown.runId() != null && !client.run(shown.runId()).orElseThrow().status().isEnded();
  }

  private Optional<ViewMessage<UIMessage>> any(
      View<UIChunk, UIMessage> view, Predicate<ViewMessage<UIMessage>> suits) {
    List<ViewMessage<UIMessage>> suitable = view.snapshot().stream().filter(suits).toList();
    return suitable.isEmpty() ? Optional.empty() : Optional.of(pick(suitable));
  }

  private <T> T pick(List<T> from) {
    return from.get(random.nextInt(from.size()));
  }

  /** Lets everything finish, checks it, and returns how many runs there were. */
  int settleAndCheck() {
    for (int i = 0; i < waits.size(); i++) {
      world.await(
          waits
              .get(i)
              .exceptionally(
                  thrown -> {
                    assertThat(Failures.unwrap(thrown)).isInstanceOf(TransportException.class);
                    return null;
                  }));
    }
    world.pass(60_000);
    setFaults(Faults.none());
    world.pass(60_000);
    join();
    ClientSession<UIChunk, UIMessage> fresh = clients.get(clients.size() - 1);
    clients.forEach(client -> world.await(client.view().loadAll()));

    List<List<ViewMessage<UIMessage>>> tree = everyBranch(fresh);
    for (ClientSession<UIChunk, UIMessage> client : clients) {
      assertThat(everyBranch(client)).as("the tree").isEqualTo(tree);
      assertThat(statuses(client)).as("the runs").isEqualTo(statuses(fresh));
    }
    tree.stream().flatMap(List::stream).forEach(shown -> checkText(fresh, shown));
    assertThat(fresh.runs().stream().filter(run -> run.status() == RunStatus.ACTIVE))
        .as("runs left active in silence")
        .hasSizeLessThanOrEqualTo(unended.size());
    assertThat(firstCalls.values()).as("model calls per input").allMatch(calls -> calls == 1);
    int runs = fresh.runs().size();
    checkPrompts();
    checkNothingLeaks();
    return runs;
  }

  private static List<String> statuses(ClientSession<UIChunk, UIMessage> client) {
    return client.runs().stream()
        .map(run -> run.id() + run.status() + run.clientId() + run.lastActivity())
        .toList();
  }

  /** Returns snapshots that together show every alternative of every message. */
  private static List<List<ViewMessage<UIMessage>>> everyBranch(
      ClientSession<UIChunk, UIMessage> client) {
    List<List<ViewMessage<UIMessage>>> snapshots = new ArrayList<>();
    try (View<UIChunk, UIMessage> view = client.createView()) {
      explore(view, new HashSet<>(), snapshots);
    }
    return snapshots;
  }

  private static void explore(
      View<UIChunk, UIMessage> view,
      Set<String> visited,
      List<List<ViewMessage<UIMessage>>> snapshots) {
    List<ViewMessage<UIMessage>> snapshot = view.snapshot();
    snapshots.add(snapshot);
    List<ViewMessage<UIMessage>> unvisited =
        snapshot.stream()
            .filter(shown -> visited.add(shown.id()) && shown.branchCount() > 1)
            .toList();
    for (ViewMessage<UIMessage> shown : unvisited) {
      for (int branch = 0;
          branch < shown.branchCount() && view.snapshot().equals(snapshot);
          branch++) {
        view.select(shown.id(), branch);
        Optional<ViewMessage<UIMessage>> other =
            view.snapshot().stream()
                .filter(
                    candidate ->
                        !snapshot.contains(candidate)
                            && candidate.branchCount() == shown.branchCount())
                .findFirst();
        if (other.isPresent() && visited.add(other.get().id())) {
          explore(view, visited, snapshots);
        }
        other
            .filter(candidate -> view.snapshot().contains(candidate))
            .ifPresent(candidate -> view.select(candidate.id(), shown.branch()));
      }
    }
  }

  private void checkText(ClientSession<UIChunk, UIMessage> reader, ViewMessage<UIMessage> shown) {
    String whole = sent.get(shown.message().id());
    if (shown.message().role() != UIMessage.Role.ASSISTANT) {
      return;
    }
    RunStatus status = reader.run(writtenIn.get(shown.message().id())).orElseThrow().status();
    if (status == RunStatus.COMPLETE || status == RunStatus.SUSPENDED) {
      assertThat(shown.message().text()).as("a complete answer").isEqualTo(whole);
    } else {
      assertThat(whole).as("an unfinished answer").startsWith(shown.message().text());
    }
  }

  /** The agents that lived through it all, and one that has only history, build the same prompt. */
  private void checkPrompts() {
    Run<UIChunk, UIMessage> run = world.await(agents.get(0).start(world.ask("last"))).orElseThrow();
    List<UIMessage> prompt = run.messages();
    agents.add(openAgent());
    for (AgentSession<UIChunk, UIMessage> agent : agents.subList(1, agents.size())) {
      world.await(run.detach());
      world.pass(100);
      run = world.await(agent.adopt(run.runId()));
      assertThat(run.messages()).as("the prompt").isEqualTo(prompt);
    }
  }

  private void checkNothingLeaks() {
    agents.forEach(agent -> world.await(agent.shutdown()));
    clients.forEach(ClientSession::close);
    world.closeClients();
    world.pass(100);
    assertThat(world.hub.listenerCount()).as("listeners").isZero();
    assertThat(world.time.pendingTimers()).as("timers").isZero();
  }
}
