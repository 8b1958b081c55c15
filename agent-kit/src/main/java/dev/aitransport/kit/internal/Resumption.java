package dev.aitransport.kit.internal;

import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.MessageMapper.Kind;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A prompt whose last round has calls that the run may still act on.
 *
 * @param before the prompt up to that round
 * @param results one for each call; those of open calls only hold their place
 * @param after what users added while the run waited
 */
record Resumption<M>(List<M> before, Round round, List<ToolResult> results, List<M> after) {
  /** Returns null if there is nothing to resume. */
  static <M> @Nullable Resumption<M> find(List<M> prompt, MessageMapper<M> mapper) {
    int at = prompt.size() - 1;
    while (at >= 0
        && (mapper.kindOf(prompt.get(at)) != Kind.ROUND
            || TurnTaking.isFiller(prompt.get(at), mapper))) {
      at--;
    }
    Round round = at < 0 ? Round.EMPTY : mapper.readRound(prompt.get(at));
    if (!round.attributes().containsKey(NoteKeys.RESUME)) {
      return null;
    }
    List<ToolResult> results = new ArrayList<>();
    int end = at + 1;
    while (end < prompt.size() && mapper.kindOf(prompt.get(end)) == Kind.RESULTS) {
      results.addAll(mapper.readResults(prompt.get(end++)));
    }
    return new Resumption<>(
        prompt.subList(0, at), round, results, prompt.subList(end, prompt.size()));
  }

  @Nullable CallState stateOf(ToolCall call) {
    return CallState.of(round, NoteKeys.RESUME, call.id());
  }

  List<ToolCall> approvedCalls() {
    return round.calls().stream().filter(call -> stateOf(call) == CallState.APPROVED).toList();
  }

  List<M> promptToItsRound(MessageMapper<M> mapper) {
    return new Resumption<>(before, round, results, List.<M>of()).promptWith(results, mapper);
  }

  /** Returns the round's results with these in their places. */
  List<ToolResult> resultsWith(List<ToolResult> fresh) {
    Map<String, ToolResult> byId = new LinkedHashMap<>();
    results.forEach(result -> byId.put(result.id(), result));
    fresh.forEach(result -> byId.put(result.id(), result));
    return List.copyOf(byId.values());
  }

  List<M> promptWith(List<ToolResult> all, MessageMapper<M> mapper) {
    List<M> answered = new ArrayList<>();
    answered.add(mapper.writeRound(round));
    answered.addAll(mapper.writeResults(all));
    return Stream.of(before, PromptRepair.of(answered, List.of(), mapper), after)
        .flatMap(List::stream)
        .toList();
  }
}
