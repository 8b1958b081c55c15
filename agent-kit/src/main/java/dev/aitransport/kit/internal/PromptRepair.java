package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.MessageMapper.Kind;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.OpenRuns;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Makes a prompt that providers accept of any conversation. */
public final class PromptRepair<M> {
  static final String NO_RESULT = "The call was interrupted, and has no result.";
  static final String NO_TEXT = "(empty)";

  private static final String QUESTION = NoteKeys.PREFIX + NoteKeys.QUESTION;
  private static final String ALONE = NoteKeys.PREFIX + NoteKeys.ALONE;

  private final MessageMapper<M> mapper;
  private final Set<String> usedIds = new HashSet<>();
  private final Deque<M> prompt = new ArrayDeque<>();

  private PromptRepair(MessageMapper<M> mapper) {
    this.mapper = mapper;
  }

  /** Only the last round of {@code own} can be resumed; every other open call is over. */
  public static <M> List<M> of(List<M> earlier, List<M> own, MessageMapper<M> mapper) {
    PromptRepair<M> repair = new PromptRepair<>(mapper);
    repair.prepend(own, true);
    repair.prepend(earlier, false);
    return List.copyOf(repair.prompt);
  }

  public static <M> Set<String> callIds(List<M> prompt, MessageMapper<M> mapper) {
    return prompt.stream()
        .filter(message -> mapper.kindOf(message) == Kind.ROUND)
        .flatMap(message -> mapper.readRound(message).calls().stream())
        .map(ToolCall::id)
        .collect(Collectors.toSet());
  }

  /** Goes backwards, so that of two calls with one id it is the older that is renamed. */
  private void prepend(List<M> messages, boolean own) {
    boolean resumable = own;
    Map<String, ToolResult> results = new HashMap<>();
    for (int i = messages.size() - 1; i >= 0; i--) {
      M message = messages.get(i);
      Kind kind = mapper.kindOf(message);
      if (kind == Kind.USER) {
        prompt.addFirst(withoutBlankText(message));
      } else if (kind == Kind.RESULTS) {
        mapper.readResults(message).forEach(result -> results.put(result.id(), result));
      } else if (kind == Kind.ROUND) {
        prependRound(mapper.readRound(message), results, own, resumable);
        results.clear();
        resumable = false;
      }
    }
  }

  private M withoutBlankText(M message) {
    UIMessage user = mapper.readUser(message);
    List<UIPart> parts =
        user.parts().stream()
            .filter(part -> !(part instanceof UIPart.Text text && text.text().isBlank()))
            .toList();
    if (parts.isEmpty()) {
      return mapper.writeUser(user.withParts(List.of(new UIPart.Text(NO_TEXT))));
    }
    return parts.size() == user.parts().size() ? message : mapper.writeUser(user.withParts(parts));
  }

  private void prependRound(
      Round round, Map<String, ToolResult> known, boolean own, boolean resumable) {
    List<ToolCall> calls = new ArrayList<>();
    List<ToolResult> results = new ArrayList<>();
    Map<String, String> resume = new LinkedHashMap<>();
    for (ToolCall call : round.calls()) {
      CallState state = CallState.of(round, NoteKeys.OPEN_CALLS, call.id());
      if (state == CallState.STREAMING || call.name().isBlank()) {
        continue;
      }
      boolean usable = !call.arguments().isBlank() && isObject(call.arguments());
      ToolCall sent =
          new ToolCall(unique(call.id()), call.name(), usable ? call.arguments() : "{}");
      ToolResult result = known.get(call.id());
      calls.add(sent);
      results.add(result == null ? ToolResult.failure(sent, NO_RESULT) : answering(sent, result));
      if (resumable && usable && result == null && state != null && sent.id().equals(call.id())) {
        resume.put(call.id(), state.label);
      }
    }
    if (calls.isEmpty()
        && round.text().isBlank()
        && !round.attributes().containsKey(QUESTION)
        && !round.attributes().containsKey(ALONE)) {
      return;
    }
    if (!results.isEmpty()) {
      List<M> answers = mapper.writeResults(results);
      for (int i = answers.size() - 1; i >= 0; i--) {
        prompt.addFirst(answers.get(i));
      }
    }
    prompt.addFirst(mapper.writeRound(forPrompt(round, calls, resume, own)));
  }

  private static Round forPrompt(
      Round round, List<ToolCall> calls, Map<String, String> resume, boolean own) {
    Map<String, Object> attributes = NoteKeys.withoutOurs(round.attributes());
    for (String note : List.of(QUESTION, ALONE, Seals.ATTRIBUTE)) {
      if (round.attributes().containsKey(note)) {
        attributes.put(note, round.attributes().get(note));
      }
    }
    if (own) {
      attributes.put(NoteKeys.OWN, true);
    }
    if (!resume.isEmpty()) {
      attributes.put(NoteKeys.RESUME, Collections.unmodifiableMap(resume));
    }
    OpenRuns.Prompter run = own ? OpenRuns.prompter() : null;
    if (run != null) {
      ApprovedCalls.annotate(attributes, calls, resume, run);
    }
    String text =
        !round.text().isBlank() ? round.text() : calls.isEmpty() ? TurnTaking.NO_ANSWER : "";
    return new Round(text, round.reasoning(), round.signature(), calls, round.files(), attributes);
  }

  private static boolean isObject(String arguments) {
    JsonNode value = Json.parseOrNull(arguments);
    return value != null && value.isObject();
  }

  private static ToolResult answering(ToolCall call, ToolResult result) {
    boolean blank = result.output().isTextual() && result.text().isBlank() && !result.quoted();
    JsonNode output = blank ? TextNode.valueOf(NO_TEXT) : result.output();
    return new ToolResult(
        call.id(), call.name(), output, result.failed(), result.quoted(), result.attributes());
  }

  private String unique(String id) {
    String candidate = id;
    for (int n = usedIds.size(); candidate.isBlank() || !usedIds.add(candidate); n++) {
      candidate = "d%08x".formatted(n);
    }
    return candidate;
  }
}
