package dev.aitransport.vercel.tools.internal;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIChunk.FinishReason;
import dev.aitransport.vercel.tools.internal.MessageMapper.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** One attempt at one reply: rounds of the model and of tools, until it answers or must wait. */
final class LoopRun<O, M> {
  private static final String CUT_SHORT = "The call was not run, because the answer was cut short.";
  private static final String OUT_OF_ROUNDS = "The call was not run: too many rounds of tools.";

  private final LoopSettings<O, M> settings;
  private final SubscriptionBuffer<O> outlet;
  private final Function<List<M>, Flow.Publisher<O>> model;
  private final ToolLoop.Tools tools;
  private final LiveReply<O> reply;
  private final List<M> firstPrompt;

  LoopRun(
      LoopSettings<O, M> settings,
      SubscriptionBuffer<O> outlet,
      List<M> prompt,
      Function<List<M>, Flow.Publisher<O>> model,
      ToolLoop.Tools tools) {
    this.settings = settings;
    this.outlet = outlet;
    this.model = model;
    this.tools = tools;
    this.firstPrompt = prompt;
    this.reply =
        new LiveReply<>(
            settings.events(), outlet, PromptRepair.callIds(prompt, settings.messages()));
  }

  void start() {
    ApprovedCalls.resultsToRepeat(firstPrompt, settings.messages()).forEach(this::publish);
    Resumption<M> resumption = Resumption.find(firstPrompt, settings.messages());
    if (resumption == null) {
      callModel(firstPrompt);
    } else {
      resume(resumption);
    }
  }

  private void callModel(List<M> prompt) {
    reply.stream(() -> model.apply(prompt), reason -> afterModel(prompt, reason));
  }

  private void afterModel(List<M> prompt, FinishReason reason) {
    RoundParts parts = reply.lastRound();
    Round round = parts.round();
    List<ToolCall> open =
        round.calls().stream()
            .filter(call -> CallState.of(round, WireMetadata.OPEN_CALLS, call.id()) != null)
            .toList();
    if (round.calls().isEmpty() || !ReplyWriter.callsAreMeant(reason)) {
      open.forEach(call -> publish(ToolResult.failure(call, CUT_SHORT)));
      reply.finish(reason);
    } else if (roundsSinceUser(prompt) + 1 >= settings.maxRounds()) {
      open.forEach(call -> publish(ToolResult.failure(call, OUT_OF_ROUNDS)));
      outlet.fail(
          new TransportException(
              TransportException.REPLY_FAILED,
              "The model still calls tools after %d rounds; raise maxRounds if it needs more"
                  .formatted(settings.maxRounds())));
    } else {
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
    List<ToolCall> waiting = new ArrayList<>();
    for (ToolCall call : calls) {
      if (needsApproval(call) || settings.clientTools().contains(call.name())) {
        waiting.add(call);
      } else if (runsOnAgent(call)) {
        now.add(call);
      } else {
        publish(unknownTool(call));
      }
    }
    runAll(
        now,
        result -> {},
        results -> {
          waiting.stream().filter(this::needsApproval).forEach(this::askForApproval);
          if (waiting.isEmpty()) {
            afterTools(reply.lastRound().results(), withLastRound(prompt));
          } else {
            reply.suspend();
          }
        });
  }

  private void afterTools(List<ToolResult> results, List<M> nextPrompt) {
    if (tools.endReply(results)) {
      reply.finish(FinishReason.STOP);
    } else {
      callModel(nextPrompt);
    }
  }

  private boolean needsApproval(ToolCall call) {
    return settings.needApproval().contains(call.name());
  }

  private void askForApproval(ToolCall call) {
    UIChunk request = new UIChunk.ToolApprovalRequest(call.id(), UUID.randomUUID().toString());
    reply.write(writer -> writer.item(request));
  }

  private boolean runsOnAgent(ToolCall call) {
    return settings.agentTools().contains(call.name()) || tools.has(call.name());
  }

  private List<M> withLastRound(List<M> prompt) {
    MessageMapper<M> mapper = settings.messages();
    List<M> round = PromptRepair.of(reply.lastRound().toMessages(mapper), List.of(), mapper);
    return Stream.concat(prompt.stream(), round.stream()).toList();
  }

  private void resume(Resumption<M> resumption) {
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
          || (state == CallState.WAITING && settings.clientTools().contains(call.name()))) {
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
          given.forEach(this::publish);
          outlet.whenEmpty(() -> outlet.guarded(() -> runAll(won, once::remember, then)));
        };
    once.claim()
        .whenComplete(
            (won, thrown) -> {
              if (thrown == null) {
                outlet.guarded(() -> run.accept(won));
              } else {
                outlet.abort(Failures.unwrap(thrown));
              }
            });
  }

  /** Readers, and agents of release 0.1.0, know of a claim only by this. */
  private void showAsStarted(List<ToolCall> approved) {
    if (!approved.isEmpty()) {
      ObjectNode notes = WireMetadata.empty();
      ArrayNode ids = notes.putArray(WireMetadata.STARTED);
      approved.forEach(call -> ids.add(call.id()));
      reply.write(writer -> writer.start(WireMetadata.wrap(notes)));
    }
  }

  /** Runs the calls side by side, and publishes each result as it comes. */
  private void runAll(
      List<ToolCall> calls, Consumer<ToolResult> onEach, Consumer<List<ToolResult>> then) {
    if (calls.isEmpty()) {
      then.accept(List.of());
      return;
    }
    Queue<ToolResult> results = new ConcurrentLinkedQueue<>();
    AtomicInteger running = new AtomicInteger(calls.size());
    Consumer<ToolResult> onResult =
        result ->
            outlet.guarded(
                () -> {
                  publish(result);
                  results.add(result);
                  if (running.decrementAndGet() == 0) {
                    then.accept(List.copyOf(results));
                  }
                });
    List<ToolRun> runs =
        calls.stream()
            .map(call -> new ToolRun(settings, tools, call, onEach.andThen(onResult)))
            .toList();
    outlet.onCancel(() -> runs.forEach(ToolRun::cancel));
    runs.forEach(run -> outlet.guarded(run::start));
  }

  private void publish(ToolResult result) {
    reply.write(writer -> writer.publish(result.id(), result));
  }

  private static ToolResult unknownTool(ToolCall call) {
    return ToolResult.failure(call, "There is no tool named '" + call.name() + "'.");
  }
}
