package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.kit.FinishReasons;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.MessageMapper.Kind;
import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Toolbox;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One attempt at one reply: rounds of the model and of tools, until it answers or must wait. */
final class LoopRun<O, M> {
  private static final String OUT_OF_ROUNDS = "The call was not run: too many rounds of tools.";
  private static final String NOT_RESUMED =
      "The call was not run, because the agent could not resume.";

  private final LoopSettings<O, M> settings;
  private final LiveReply<O> reply;
  private final TurnContext turn;
  private final ModelClient<O, M> client;
  private final ModelCalls<O, M> model;
  private final Toolbox tools;

  LoopRun(
      LoopSettings<O, M> settings, LiveReply<O> reply, ModelClient<O, M> client, TurnContext turn) {
    this.settings = settings;
    this.reply = reply;
    this.turn = turn;
    this.client = client;
    this.model = new ModelCalls<>(settings, reply, client, turn);
    this.tools = Objects.requireNonNullElse(client.tools(), NoTools.INSTANCE);
  }

  private enum NoTools implements Toolbox {
    INSTANCE;

    @Override
    public List<String> agentTools() {
      return List.of();
    }

    @Override
    public ToolResult run(ToolCall call) {
      throw new IllegalStateException("The loop runs only the tools that are listed");
    }
  }

  void start(List<M> prompt) {
    ToolNames.requireDistinct(tools.agentTools(), tools.clientTools());
    reply.write(writer -> writer.calls().expect(name -> toolNames().contains(name)));
    ApprovedCalls.resultsToRepeat(prompt, settings.messages()).forEach(reply::publish);
    Resumption<M> resumption = Resumption.find(prompt, settings.messages());
    if (resumption == null) {
      callModel(prompt);
    } else {
      resume(resumption);
    }
  }

  private void callModel(List<M> prompt) {
    model.call(
        prompt, reason -> reply.runOn(settings.hookThreads(), () -> afterModel(prompt, reason)));
  }

  private void afterModel(List<M> prompt, FinishReason reason) {
    settings.approvals().warnOfNamesNotIn(tools.agentTools());
    List<ToolCall> open = reply.openCalls();
    if (reply.lastRound().round().calls().isEmpty() || !FinishReasons.allowsCalls(reason)) {
      reply.finish(reason);
    } else if (roundsSinceUser(prompt) + 1 >= settings.maxRounds()) {
      open.forEach(call -> reply.publish(ToolResult.failure(call, OUT_OF_ROUNDS)));
      reply.fail(
          new TransportException(
              TransportException.REPLY_FAILED,
              "The model still calls tools after %d rounds; raise maxRounds if it needs more"
                  .formatted(settings.maxRounds())));
    } else {
      lastRound().stream().findFirst().ifPresent(client::beforeTools);
      dispatch(prompt, open);
    }
  }

  private int roundsSinceUser(List<M> prompt) {
    int rounds = 0;
    for (int i = prompt.size() - 1; i >= 0; i--) {
      Kind kind = settings.messages().kindOf(prompt.get(i));
      if (kind == Kind.USER) {
        break;
      }
      rounds += kind == Kind.ROUND ? 1 : 0;
    }
    return rounds;
  }

  /** Approvals are asked for last, so that no answer can arrive while this run is still busy. */
  private void dispatch(List<M> prompt, List<ToolCall> calls) {
    List<ToolCall> now = new ArrayList<>();
    List<ToolCall> toApprove = new ArrayList<>();
    List<ToolCall> forClient = new ArrayList<>();
    for (ToolCall call : calls) {
      if (runsOnAgent(call)) {
        (settings.approvals().needsApproval(call, turn) ? toApprove : now).add(call);
      } else if (tools.clientTools().contains(call.name())) {
        forClient.add(call);
      } else {
        reply.publish(unknownTool(call));
      }
    }
    runAll(
        now,
        call -> asker(),
        result -> {},
        results -> {
          toApprove.forEach(this::askForApproval);
          if (toApprove.isEmpty() && forClient.isEmpty()) {
            afterTools(reply.lastRound().results(), withLastRound(prompt));
          } else {
            reply.suspend();
          }
        });
  }

  private void afterTools(List<ToolResult> results, List<M> nextPrompt) {
    if (tools.endsReply(results)) {
      reply.finish(FinishReason.STOP);
    } else {
      callModel(nextPrompt);
    }
  }

  private void askForApproval(ToolCall call) {
    UIChunk request = new UIChunk.ToolApprovalRequest(call.id(), UUID.randomUUID().toString());
    reply.write(writer -> writer.item(request));
  }

  private boolean runsOnAgent(ToolCall call) {
    return tools.agentTools().contains(call.name());
  }

  private List<M> lastRound() {
    MessageMapper<M> mapper = settings.messages();
    return PromptRepair.of(reply.lastRound().toMessages(mapper), List.of(), mapper);
  }

  private List<M> withLastRound(List<M> prompt) {
    return Stream.concat(prompt.stream(), lastRound().stream()).toList();
  }

  private void resume(Resumption<M> resumption) {
    if (!prepare(resumption)) {
      return;
    }
    List<ToolCall> approved = new ArrayList<>();
    List<ToolResult> given = new ArrayList<>();
    List<ToolCall> waiting = new ArrayList<>();
    for (ToolCall call : resumption.round().calls()) {
      CallState state = resumption.stateOf(call);
      if (state == CallState.APPROVED && runsOnAgent(call)) {
        approved.add(call);
      } else if (state == CallState.APPROVED) {
        given.add(unknownTool(call));
      } else if (state == CallState.APPROVAL_REQUESTED
          || (state == CallState.WAITING && tools.clientTools().contains(call.name()))) {
        waiting.add(call);
      } else if (state != null) {
        given.add(ToolResult.failure(call, PromptRepair.NO_RESULT));
      }
    }
    ApprovedCalls once = new ApprovedCalls(approved, resumption.round());
    Consumer<List<ToolResult>> then =
        results -> {
          given.addAll(results);
          if (waiting.isEmpty()) {
            List<ToolResult> all = resumption.resultsWith(given);
            afterTools(all, resumption.promptWith(all, settings.messages()));
          } else {
            reply.suspend();
          }
        };
    Consumer<List<ToolCall>> run =
        won -> {
          approved.stream()
              .filter(call -> !won.contains(call))
              .forEach(call -> given.add(once.earlierResultOf(call)));
          showAsStarted(approved);
          given.forEach(reply::publish);
          reply.whenTaken(
              () ->
                  runAll(
                      won,
                      call -> once.approverOf(call, settings.messages(), asker()),
                      once::remember,
                      then));
        };
    once.claim()
        .whenComplete(
            (won, thrown) -> {
              if (thrown == null) {
                reply.guarded(() -> run.accept(won));
              } else {
                reply.abort(Failures.unwrap(thrown));
              }
            });
  }

  /** Returns false if the adapter cannot run the approved calls, which fails the reply. */
  private boolean prepare(Resumption<M> resumption) {
    List<ToolCall> approved = resumption.approvedCalls();
    try {
      if (!approved.isEmpty()) {
        client.beforeApprovedTools(
            () -> model.fit(resumption.promptToItsRound(settings.messages())));
      }
      return true;
    } catch (RuntimeException thrown) {
      approved.forEach(call -> reply.publish(ToolResult.failure(call, NOT_RESUMED)));
      reply.fail(model.explained(thrown));
      return false;
    }
  }

  /** Readers, and agents of release 0.1.0, know of a claim only by this. */
  private void showAsStarted(List<ToolCall> approved) {
    if (!approved.isEmpty()) {
      ObjectNode notes = WireMetadata.empty();
      ArrayNode ids = notes.putArray(NoteKeys.STARTED);
      approved.forEach(call -> ids.add(call.id()));
      reply.write(writer -> writer.start(WireMetadata.wrap(notes)));
    }
  }

  /** Publishes each result as it comes. */
  private void runAll(
      List<ToolCall> calls,
      Function<ToolCall, ToolCaller> callerOf,
      Consumer<ToolResult> onEach,
      Consumer<List<ToolResult>> then) {
    if (calls.isEmpty()) {
      then.accept(List.of());
      return;
    }
    Queue<ToolRun> unstarted = new ConcurrentLinkedQueue<>();
    Queue<ToolResult> results = new ConcurrentLinkedQueue<>();
    AtomicInteger running = new AtomicInteger(calls.size());
    Runnable startNext = () -> Optional.ofNullable(unstarted.poll()).ifPresent(ToolRun::start);
    Consumer<ToolResult> onResult =
        result ->
            reply.guarded(
                () -> {
                  reply.publish(result);
                  results.add(result);
                  if (running.decrementAndGet() == 0) {
                    then.accept(List.copyOf(results));
                  } else {
                    startNext.run();
                  }
                });
    List<ToolCaller> callers = calls.stream().map(callerOf).toList();
    List<ToolRun> runs =
        IntStream.range(0, calls.size())
            .mapToObj(
                i ->
                    new ToolRun(
                        settings,
                        tools,
                        client.tracesItself(),
                        reply,
                        calls.get(i),
                        callers.get(i),
                        onEach.andThen(onResult)))
            .toList();
    unstarted.addAll(runs);
    reply.whenOver(() -> runs.forEach(ToolRun::cancel));
    // A framework may keep the caller in something that a round's calls share.
    boolean severalCallers =
        turn.isKnown() && callers.stream().map(one -> one.turn().clientId()).distinct().count() > 1;
    runs.stream()
        .limit(tools.oneAtATime() || severalCallers ? 1 : runs.size())
        .forEach(run -> reply.guarded(startNext));
  }

  private ToolCaller asker() {
    return new ToolCaller(turn, reply.scope());
  }

  private List<String> toolNames() {
    return Stream.concat(tools.agentTools().stream(), tools.clientTools().stream()).toList();
  }

  /** The prompt lists the tools that there are; readers, who get this text too, must not. */
  private static ToolResult unknownTool(ToolCall call) {
    return ToolResult.failure(call, "There is no tool named '" + call.name() + "'.");
  }
}
