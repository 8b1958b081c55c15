package dev.aitransport.springai.internal;

import dev.aitransport.kit.ReplySink;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.Usage;
import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.metadata.ChatResponseMetadata;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.util.StringUtils;

/** Reads one stream of a model's responses, with the habits of each provider and version. */
final class EventReader {
  private final ReplySink sink;
  private final Consumer<Usage> usage;
  private final Sources sources = new Sources();
  private final List<ToolCall> calls = new ArrayList<>();
  private final List<Object> callSignatures = new ArrayList<>();
  private final Map<String, Object> attributes = new HashMap<>();
  private ThinkingBlocks thinking = new ThinkingBlocks();
  private String reasoningSoFar = "";
  private boolean refused;

  /** {@code countsAllRounds} is true if each count of tokens includes the rounds before. */
  EventReader(ReplySink sink, boolean countsAllRounds) {
    this.sink = sink;
    this.usage = countsAllRounds ? sink::totalUsage : sink::usage;
  }

  void read(ChatResponse response, @Nullable FinishReason ending) {
    Responses.firstChoice(response).forEach(this::read);
    sources.citedIn(response.getMetadata()).forEach(sink::item);
    readTotals(response.getMetadata());
    if (ending != null) {
      endRound(ending);
    }
  }

  private void read(Generation generation) {
    AssistantMessage output = generation.getOutput();
    Map<String, Object> metadata = output.getMetadata();
    reason(newReasoning(MetadataKeys.text(metadata, MetadataKeys.REASONING)));
    reason(MetadataKeys.text(metadata, MetadataKeys.THINKING_TEXT));
    reason(MetadataKeys.text(metadata, MetadataKeys.THINKING));
    if (metadata.containsKey(MetadataKeys.SIGNATURE)
        || metadata.getOrDefault(MetadataKeys.IS_THOUGHT, false).equals(true)) {
      reason(SpringAiMessages.textOf(output));
    } else {
      sink.text(output.getText());
    }
    String refusal = MetadataKeys.text(metadata, MetadataKeys.REFUSAL);
    refused |= !refusal.isBlank();
    sink.text(refusal);
    if (metadata.get(MetadataKeys.THOUGHT_SIGNATURES) instanceof List<?> signatures) {
      keepSignatures(signatures, output.hasToolCalls());
    }
    thinking.sign(MetadataKeys.text(metadata, MetadataKeys.SIGNATURE));
    thinking.addRedacted(MetadataKeys.text(metadata, MetadataKeys.REDACTED));
    output.getToolCalls().forEach(call -> add(SpringAiMessages.callOf(call)));
    if (!output.getMedia().isEmpty()) {
      sink.summary(new Round("", "", null, List.of(), SpringAiMessages.filesOf(output), Map.of()));
    }
    metadata.forEach(
        (key, value) -> {
          if (value != null && !MetadataKeys.OF_ONE_CHUNK.contains(key)) {
            attributes.put(key, value);
          }
        });
  }

  /** Only signatures that came with calls belong on them, unless no call has any. */
  private void keepSignatures(List<?> signatures, boolean ofCalls) {
    if (ofCalls) {
      callSignatures.addAll(signatures);
    }
    attributes.put(
        MetadataKeys.THOUGHT_SIGNATURES,
        List.copyOf(callSignatures.isEmpty() ? signatures : callSignatures));
  }

  private void reason(String delta) {
    thinking.grow(delta);
    sink.reasoning(delta);
  }

  private String newReasoning(String reported) {
    if (SpringAiVersion.IS_1 || reported.isEmpty()) {
      return reported;
    }
    String before = reasoningSoFar;
    reasoningSoFar = reported;
    if (reported.equals(before)) {
      return ""; // Every chunk of the answer repeats it, as the same object.
    }
    return reported.startsWith(before) ? reported.substring(before.length()) : reported;
  }

  /**
   * Spring AI 1 splits a call whose id comes with every delta, and reports Anthropic's last call
   * twice.
   */
  private void add(ToolCall next) {
    for (int i = calls.size() - 1; i >= 0 && !next.id().isBlank(); i--) {
      ToolCall known = calls.get(i);
      if (!known.id().equals(next.id())) {
        continue;
      }
      if (next.arguments().isBlank() || JsonText.parse(known.arguments()).isMissingNode()) {
        calls.set(i, new ToolCall(known.id(), known.name(), known.arguments() + next.arguments()));
        return;
      }
      if (known.equals(next)) {
        return;
      }
      break;
    }
    calls.add(next);
  }

  /** Counts are zero when absent and may be repeated, so the last that is not zero stands. */
  private void readTotals(ChatResponseMetadata metadata) {
    if (StringUtils.hasText(metadata.getModel())) {
      sink.model(metadata.getModel());
    }
    var tokens = metadata.getUsage();
    if (tokens != null && Objects.requireNonNullElse(tokens.getTotalTokens(), 0) > 0) {
      usage.accept(
          new Usage(
              tokens.getPromptTokens(), tokens.getCompletionTokens(), tokens.getTotalTokens()));
    }
  }

  private void endRound(FinishReason reason) {
    thinking.describeIn(attributes);
    if (!calls.isEmpty() || !attributes.isEmpty() || thinking.signature() != null) {
      sink.summary(
          new Round(
              "", "", thinking.signature(), List.copyOf(calls), List.of(), Map.copyOf(attributes)));
    }
    sink.endRound(refused && reason != FinishReason.ERROR ? FinishReason.CONTENT_FILTER : reason);
    refused = false;
    callSignatures.clear();
    calls.clear();
    attributes.clear();
    thinking = new ThinkingBlocks();
    // Spring AI 2 repeats the reasoning after the finish, but a tool round starts it afresh.
    reasoningSoFar = reason == FinishReason.TOOL_CALLS ? "" : reasoningSoFar;
  }
}
