package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.OpenRuns;
import dev.aitransport.spi.internal.RunClaims;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Sees that each approved call of a resumed round runs at most once, whoever else attempts it. */
final class ApprovedCalls {
  private static final String OUTPUT = "output";
  private static final String FAILED = "failed";

  private final List<ToolCall> calls;

  /** Null for a prompt that no session made, which has no channel to ask. */
  private final @Nullable RunClaims run;

  ApprovedCalls(List<ToolCall> calls, Round round) {
    this.calls = calls;
    Object ticket = round.attributes().get(NoteKeys.RUN_TICKET);
    this.run = ticket == null ? null : OpenRuns.find(ticket.toString());
    if (ticket != null && run == null && !calls.isEmpty()) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "The approved tool was not run, because its prompt is from a run that is not open here;"
              + " call messages() on the run that pipes the reply");
    }
  }

  /** Adds to a prompt's round what {@link #resultsToRepeat} and the constructor will look for. */
  static void annotate(
      Map<String, Object> attributes,
      List<ToolCall> calls,
      Map<String, String> open,
      OpenRuns.Prompter run) {
    if (open.containsValue(CallState.APPROVED.label)) {
      attributes.put(NoteKeys.RUN_TICKET, run.ticket());
    }
    List<String> repeated =
        calls.stream()
            .map(ToolCall::id)
            .filter(id -> !open.containsKey(id) && run.mayReplaceOutcomeOf(keyOf(id)))
            .toList();
    if (!repeated.isEmpty()) {
      attributes.put(NoteKeys.REPEAT, repeated);
    }
  }

  /** Returns the prompt's results that readers would lose if this reply replaced its step. */
  static <M> List<ToolResult> resultsToRepeat(List<M> prompt, MessageMapper<M> mapper) {
    List<ToolResult> results = new ArrayList<>();
    List<?> ids = List.of();
    for (M message : prompt) {
      MessageMapper.Kind kind = mapper.kindOf(message);
      if (kind == MessageMapper.Kind.ROUND) {
        Object listed = mapper.readRound(message).attributes().get(NoteKeys.REPEAT);
        ids = listed instanceof List<?> some ? some : List.of();
      } else if (kind == MessageMapper.Kind.RESULTS && !ids.isEmpty()) {
        for (ToolResult result : mapper.readResults(message)) {
          if (ids.contains(result.id())) {
            results.add(result);
          }
        }
      }
    }
    return results;
  }

  /** Gives the calls that this attempt may run, once nobody else can. */
  CompletableFuture<List<ToolCall>> claim() {
    if (run == null) {
      return CompletableFuture.completedFuture(calls);
    }
    return run.claim(calls.stream().map(ApprovedCalls::keyOf).collect(Collectors.toSet()))
        .thenApply(won -> calls.stream().filter(call -> won.contains(keyOf(call))).toList());
  }

  /** Returns whom a call runs for: the sender of the answer that approved it. */
  <M> ToolCaller approverOf(ToolCall call, MessageMapper<M> mapper, ToolCaller otherwise) {
    return run == null
        ? otherwise
        : ToolCaller.of(run.approverOf(messages -> isApproved(call, messages, mapper)));
  }

  @SuppressWarnings(
      "unchecked") // The run made this loop's prompt, so its messages are the mapper's.
  private static <M> boolean isApproved(ToolCall call, List<?> messages, MessageMapper<M> mapper) {
    return ((List<M>) messages)
        .stream()
            .filter(message -> mapper.kindOf(message) == MessageMapper.Kind.ROUND)
            .map(mapper::readRound)
            .filter(round -> round.calls().stream().anyMatch(one -> one.id().equals(call.id())))
            .reduce((earlier, later) -> later)
            .filter(
                round -> CallState.of(round, NoteKeys.OPEN_CALLS, call.id()) == CallState.APPROVED)
            .isPresent();
  }

  /** Keeps a result for a retry of the step, which would otherwise take it from the model. */
  void remember(ToolResult result) {
    if (run != null) {
      run.outcomes()
          .put(
              keyOf(result.id()),
              Seals.addTo(WireMetadata.empty(), result)
                  .put(FAILED, result.failed())
                  .put(NoteKeys.QUOTED, result.quoted())
                  .set(OUTPUT, result.output()));
    }
  }

  /** Returns the result of a call that an earlier attempt had claimed. */
  ToolResult earlierResultOf(ToolCall call) {
    JsonNode outcome = run == null ? null : run.outcomes().get(keyOf(call));
    return outcome == null
        ? ToolResult.failure(call, PromptRepair.NO_RESULT)
        : new ToolResult(
            call.id(),
            call.name(),
            outcome.path(OUTPUT),
            outcome.path(FAILED).booleanValue(),
            outcome.path(NoteKeys.QUOTED).booleanValue(),
            Seals.attributesIn(outcome));
  }

  private static String keyOf(ToolCall call) {
    return keyOf(call.id());
  }

  private static String keyOf(String callId) {
    return "tool " + callId;
  }
}
