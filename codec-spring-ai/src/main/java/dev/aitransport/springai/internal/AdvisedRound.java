package dev.aitransport.springai.internal;

import dev.aitransport.kit.FinishReasons;
import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.prompt.Prompt;
import reactor.core.publisher.Flux;

/**
 * One answer of the model, on its way through the inner advisors. Its calls are held apart, since
 * Spring AI's loop shows them to no advisor outside it.
 */
final class AdvisedRound {
  /** Metadata that belongs with the calls of a chunk, and not with its words. */
  private static final Set<String> OF_CALLS =
      Set.of(MetadataKeys.THOUGHT_SIGNATURES, MetadataKeys.SIGNATURE, MetadataKeys.REDACTED);

  private static final Set<String> OF_WORDS =
      Set.of(MetadataKeys.REASONING, MetadataKeys.THINKING, MetadataKeys.THINKING_TEXT);

  private final ClientChain chain;
  private final UsageTotals usage;
  private final Consumer<Prompt> onModel;
  private final SpokenRound spoken = new SpokenRound();
  private final List<ChatClientResponse> calls = new CopyOnWriteArrayList<>();
  private volatile @Nullable ModelRound call;
  private volatile @Nullable FinishReason advisedEnding;
  private volatile boolean completed;

  /** {@code onModel} gets each prompt that reaches the model. */
  AdvisedRound(ClientChain chain, UsageTotals usage, Consumer<Prompt> onModel) {
    this.chain = chain;
    this.usage = usage;
    this.onModel = onModel;
  }

  Flux<ChatClientResponse> stream(ChatClientRequest request) {
    usage.nextRound();
    return chain.streamRound(request, this::callModel).doOnComplete(() -> completed = true);
  }

  private Flux<ChatResponse> callModel(Prompt advised) {
    Prompt offered = SpringAiVersion.withToolsOf(chain.model(), advised);
    onModel.accept(offered);
    // An advisor that retries subscribes again, and each attempt has its own connection.
    return Flux.defer(
        () -> {
          ModelRound attempt = new ModelRound(chain.model(), offered);
          call = attempt;
          advisedEnding = null;
          return attempt.stream();
        });
  }

  /** Returns what the outer advisors get of a response, or null. */
  @Nullable ChatClientResponse withoutCalls(ChatClientResponse advised) {
    if (advised.chatResponse() == null) {
      return advised;
    }
    ChatResponse response = usage.addTo(advised.chatResponse());
    noteEnding(response);
    boolean speaks = spoken.read(response);
    if (!response.hasToolCalls()) {
      return new ChatClientResponse(response, advised.context());
    }
    calls.add(new ChatClientResponse(partOf(response, AdvisedRound::callsOf), advised.context()));
    return speaks
        ? new ChatClientResponse(partOf(response, AdvisedRound::wordsOf), advised.context())
        : null;
  }

  private static ChatResponse partOf(ChatResponse response, UnaryOperator<AssistantMessage> part) {
    return new ChatResponse(
        response.getResults().stream()
            .map(one -> new Generation(part.apply(one.getOutput())))
            .toList(),
        response.getMetadata());
  }

  private static AssistantMessage callsOf(AssistantMessage output) {
    return SpringAiMessages.assistant(
        "", metadataWithout(OF_WORDS, output), output.getToolCalls(), output.getMedia());
  }

  private static AssistantMessage wordsOf(AssistantMessage output) {
    return SpringAiMessages.assistant(
        SpringAiMessages.textOf(output), metadataWithout(OF_CALLS, output), List.of(), List.of());
  }

  private static Map<String, Object> metadataWithout(Set<String> keys, AssistantMessage output) {
    Map<String, Object> metadata = new HashMap<>(output.getMetadata());
    metadata.keySet().removeAll(keys);
    return metadata;
  }

  /** Takes note of a finish reason, which counts if an advisor changed it. */
  void noteEnding(@Nullable ChatResponse response) {
    FinishReason reason = Endings.of(response);
    if (reason != null) {
      advisedEnding = reason;
    }
  }

  /** Returns why the answer ended, or null if it was cut short. */
  @Nullable FinishReason ending() {
    ModelRound made = call;
    // An advisor that answers in the model's place, or ends its answer, needs no finish reason.
    return made == null || made.hasFailed() || !completed
        ? Objects.requireNonNullElse(advisedEnding, FinishReason.STOP)
        : made.ending(advisedEnding);
  }

  /** Returns the responses that hold its calls, or none if it did not come to its end. */
  List<ChatClientResponse> calls() {
    return completed ? List.copyOf(calls) : List.of();
  }

  void dropCalls() {
    calls.clear();
  }

  boolean waitsForTools() {
    return !calls().isEmpty() && FinishReasons.allowsCalls(ending());
  }

  SpokenRound spoken() {
    return spoken;
  }

  boolean reachedModel() {
    return call != null;
  }

  boolean modelFailed() {
    ModelRound made = call;
    return made != null && made.hasFailed();
  }
}
