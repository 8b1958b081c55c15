package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.toolCall;
import static dev.aitransport.session.Replies.unfinished;
import static dev.aitransport.session.World.CHANNEL;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.session.simulation.ChannelLog;
import dev.aitransport.session.simulation.ChannelLog.State;
import dev.aitransport.session.simulation.Host;
import dev.aitransport.session.simulation.Mishap;
import dev.aitransport.session.simulation.Tally.Event;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** The simulation's agents: they answer, run approved tools, die, doze off and are replaced. */
final class SimulatedAgents {
  private static final List<String> TOKENS =
      List.of("a", " ", "bc", "\n", "é", "🚀", "long ".repeat(40));

  private record Worker(Host host, AgentSession<UIChunk, UIMessage> session) {}

  private final Scene scene;
  private final Random random;
  private final List<Worker> alive = new ArrayList<>();
  private boolean calm;

  SimulatedAgents(Scene scene) {
    this.scene = scene;
    this.random = scene.random;
  }

  void startOne() {
    Host host = scene.host("agent");
    Worker worker =
        new Worker(
            host,
            AgentSession.open(
                host.open(CHANNEL), VercelCodec.create(), scene.options(host).build()));
    alive.add(worker);
    scene.runs.watch(host);
    if (random.nextBoolean()) {
      host.denyRepeats();
    }
    host.onMishap(
        mishap ->
            scene.tally.count(
                switch (mishap) {
                  case RENEWAL -> Event.RENEWALS;
                  case LOST_ACKNOWLEDGEMENT -> Event.LOST_ACKNOWLEDGEMENTS;
                  case FAILED_RESUME -> Event.FAILED_RESUMES;
                }));
    host.death()
        .thenRun(
            () -> {
              scene.tally.count(Event.KILLS);
              alive.remove(worker);
              scene.world.time.schedule(this::replace, scene.upTo(3_000, 30_000));
            });
  }

  private void replace() {
    if (alive.size() < 2) {
      startOne();
    }
  }

  private Worker any() {
    if (alive.isEmpty()) {
      startOne();
    }
    return scene.pick(alive);
  }

  List<AgentSession<UIChunk, UIMessage>> sessions() {
    return alive.stream().map(Worker::session).toList();
  }

  void doomOne() {
    any().host().killAtWrite(1 + random.nextInt(8), random.nextBoolean());
  }

  void misleadOne() {
    Host host = any().host();
    boolean onlyStreams = random.nextBoolean();
    host.exposeOnly(write -> !onlyStreams || write.id() == null);
    Mishap mishap = scene.pick(List.of(Mishap.values()));
    host.suffer(mishap, mishap == Mishap.RENEWAL ? 1 + random.nextInt(4) : 1);
  }

  /** Long enough, at times, for a Stop's grace or the stall timeout to pass. */
  void pauseOne() {
    scene.tally.count(Event.PAUSES);
    any().host().pause(scene.upTo(40_000, 500_000));
  }

  /** From now on nobody dies, and no run is parked or hangs. */
  void calmDown() {
    calm = true;
    alive.forEach(worker -> worker.host().spare());
    startOne();
  }

  void shutDown() {
    sessions().forEach(session -> scene.world.await(session.shutdown()));
    alive.clear();
  }

  void invoke(Invocation invocation) {
    Worker worker = any();
    CompletableFuture<Object> done = new CompletableFuture<>();
    AtomicBoolean begun = new AtomicBoolean();
    Responder<UIChunk, UIMessage> begin =
        turn -> {
          if (!begun.getAndSet(true)) {
            scene.answers.taken(invocation.inputEventId());
            scene.runs.writes(worker.host(), turn.runId(), done);
          }
          return reply(worker.host(), turn, prompt(turn));
        };
    boolean byHand = random.nextInt(3) == 0;
    worker
        .host()
        .execute(
            () ->
                finish(
                    byHand
                        ? startByHand(worker, invocation, done)
                        : worker.session().handle(invocation, begin),
                    done));
    scene.expect(CompletableFuture.anyOf(done, worker.host().death()));
  }

  private CompletableFuture<?> startByHand(
      Worker worker, Invocation invocation, CompletableFuture<?> done) {
    return worker
        .session()
        .start(invocation)
        .thenCompose(
            started -> {
              if (started.isEmpty()) {
                return CompletableFuture.completedFuture(null);
              }
              scene.answers.taken(invocation.inputEventId());
              scene.runs.writes(worker.host(), started.get().runId(), done);
              return work(worker.host(), started.get(), Optional.empty());
            });
  }

  private static void finish(CompletableFuture<?> work, CompletableFuture<Object> done) {
    work.whenComplete((value, thrown) -> Futures.settle(done, value, thrown));
  }

  /**
   * Takes over each run that is parked or whose writer has gone quiet, as a workflow engine does.
   */
  void adoptAbandonedRuns() {
    ChannelLog log = scene.log();
    for (String runId : log.runIds()) {
      State state = log.state(runId);
      if (state == State.PARKED || (state == State.ACTIVE && scene.runs.isAbandoned(runId))) {
        adopt(any(), runId, random.nextBoolean() ? log.lastStep(runId) : Optional.empty());
      }
    }
  }

  private void adopt(Worker worker, String runId, Optional<String> stepId) {
    CompletableFuture<Object> done = new CompletableFuture<>();
    finish(
        Futures.done()
            .thenComposeAsync(unused -> worker.session().adopt(runId), worker.host())
            .thenCompose(
                run -> {
                  scene.tally.count(Event.ADOPTIONS);
                  scene.runs.writes(worker.host(), runId, done);
                  return work(worker.host(), run, stepId);
                }),
        done);
    scene.expect(CompletableFuture.anyOf(done, worker.host().death()));
  }

  private CompletableFuture<RunInfo> work(
      Host host, Run<UIChunk, UIMessage> run, Optional<String> stepId) {
    if (!calm && random.nextInt(8) == 0) {
      return run.detach();
    }
    List<UIMessage> prompt = prompt(run);
    Flow.Publisher<UIChunk> reply = reply(host, run, prompt);
    return stepId
        .map(id -> run.pipe(id, reply))
        .orElseGet(() -> run.pipe(reply))
        .thenCompose(
            result -> {
              if (result.status() != RunStatus.ERROR) {
                return CompletableFuture.completedFuture(result);
              }
              boolean same = random.nextBoolean();
              scene.tally.count(
                  same ? Event.RETRIES_WITH_THE_SAME_PROMPT : Event.RETRIES_WITH_A_FRESH_PROMPT);
              return run.pipe(result.stepId(), reply(host, run, same ? prompt : prompt(run)));
            })
        .thenCompose(run::end)
        .exceptionallyCompose(run::fail);
  }

  private List<UIMessage> prompt(Turn<UIChunk, UIMessage> turn) {
    List<UIMessage> prompt = turn.messages();
    scene.prompts.prompted(turn.runId(), prompt, scene.log());
    return prompt;
  }

  /** Runs whatever the prompt shows as approved, and then calls the model. */
  private Flow.Publisher<UIChunk> reply(
      Host host, Turn<UIChunk, UIMessage> turn, List<UIMessage> prompt) {
    List<String> approved =
        prompt.stream()
            .flatMap(message -> message.toolCalls().stream())
            .filter(call -> call.state() == UIPart.ToolState.APPROVAL_RESPONDED)
            .map(UIPart.Tool::toolCallId)
            .toList();
    return subscriber -> {
      List<UIChunk> results = new ArrayList<>();
      CompletableFuture<?> tools = Futures.done();
      for (String callId : approved) {
        tools = tools.thenCompose(unused -> runTool(host, turn, callId)).thenAccept(results::add);
      }
      tools.whenComplete(
          (unused, thrown) ->
              (thrown == null
                      ? model(host, turn.runId(), results)
                      : new Source(host, List.of(), Duration.ZERO).thenFail(thrown))
                  .subscribe(subscriber));
    };
  }

  private CompletableFuture<UIChunk> runTool(
      Host host, Turn<UIChunk, UIMessage> turn, String callId) {
    return turn.claim(callId)
        .thenCompose(
            first -> {
              if (!first) {
                scene.tally.count(Event.CLAIMS_REFUSED);
                return CompletableFuture.completedFuture(
                    new UIChunk.ToolOutputAvailable(callId, TextNode.valueOf("unknown")));
              }
              scene.answers.toolRan(callId);
              if (!calm && random.nextInt(4) == 0) {
                host.killAtWrite(1 + random.nextInt(3), random.nextBoolean());
              }
              return Futures.delay(scene.upTo(200, 30_000), host)
                  .thenApply(unused -> new UIChunk.ToolOutputAvailable(callId, BERN));
            });
  }

  private Source model(Host host, String runId, List<UIChunk> toolResults) {
    String id = scene.name("m");
    String[] deltas =
        Stream.generate(() -> scene.pick(TOKENS))
            .limit(1 + random.nextInt(8))
            .toArray(String[]::new);
    int kind = random.nextInt(8);
    boolean calls = kind < 3;
    boolean breaks = kind == 3 || kind == 4;
    List<UIChunk> chunks =
        calls ? toolCall("call-" + id, kind > 0) : breaks ? unfinished(deltas) : answer(deltas);
    chunks.set(0, new UIChunk.Start(id, null));
    scene.prompts.wrote(id, runId, calls ? "" : String.join("", deltas));
    if (kind == 5) {
      chunks.add(4, new UIChunk.Data("note", "n", TextNode.valueOf(runId)));
    }
    chunks.addAll(1, toolResults);
    if (breaks && random.nextInt(4) == 0) {
      chunks.clear();
    }
    Source source = new Source(host, chunks, Duration.ofMillis(random.nextInt(40)));
    if (!breaks) {
      return source;
    }
    // A model that hangs leaves a live run with nothing but its signs of life.
    return !calm && random.nextInt(6) == 0
        ? source.thenHang()
        : source.thenFail(new IOException("scripted"));
  }
}
