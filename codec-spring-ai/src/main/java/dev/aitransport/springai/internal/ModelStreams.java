package dev.aitransport.springai.internal;

import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.tool.ToolCallback;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Calls the model, through the client's advisors, for each round of one reply. */
public final class ModelStreams {
  private final ClientChain chain;
  private final Map<String, Object> advisorContext;
  private final @Nullable ChatOptions options;
  private final AgentTools toolbox = new AgentTools();
  private final Sources sources = new Sources();

  public ModelStreams(ChatClientRequest request, ClientChain chain, List<ToolCallback> agentTools) {
    this.chain = chain;
    this.advisorContext = request.context();
    this.options =
        SpringAiVersion.offering(agentTools, request.prompt().getOptions(), chain.model());
    toolbox.update(options);
  }

  public AgentTools toolbox() {
    return toolbox;
  }

  /** Streams one answer, and marks its end unless it was cut short. */
  public Flux<ChatResponse> stream(List<Message> prompt) {
    Optional<String> direct = toolbox.directAnswer(prompt);
    if (direct.isPresent()) {
      return Flux.just(Responses.ofText(direct.get()), Responses.endOfRound(FinishReason.STOP));
    }
    // An advisor that answers in the model's place gives no finish reason, and needs none.
    AtomicReference<@Nullable FinishReason> ending = new AtomicReference<>(FinishReason.STOP);
    AtomicReference<@Nullable FinishReason> advisedEnding = new AtomicReference<>();
    ChatClientRequest request =
        new ChatClientRequest(new Prompt(prompt, options), new ConcurrentHashMap<>(advisorContext));
    return chain.stream(request, advised -> callModel(advised, ending))
        .doOnNext(response -> note(response.chatResponse(), advisedEnding))
        .concatMap(response -> Flux.fromIterable(withSources(response)), 0)
        .concatWith(
            Mono.defer(
                () ->
                    Mono.justOrEmpty(advisedEnding.get())
                        .switchIfEmpty(Mono.justOrEmpty(ending.get()))
                        .map(Responses::endOfRound)))
        .subscribeOn(BlockingThreads.SHARED, false);
  }

  private Flux<ChatResponse> callModel(
      Prompt advised, AtomicReference<@Nullable FinishReason> ending) {
    ending.set(null);
    ChatModel model = chain.model();
    ChatOptions offered = SpringAiVersion.offering(List.of(), advised.getOptions(), model);
    toolbox.update(offered);
    List<Message> messages = new ProviderPrompt(model, offered).fit(advised.getInstructions());
    Flux<ChatResponse> answer = model.stream(new Prompt(messages, offered));
    return (SpringAiVersion.IS_1 ? answer : ClosingSubscriber.guard(answer))
        .doOnNext(response -> note(response, ending));
  }

  private static void note(
      @Nullable ChatResponse response, AtomicReference<@Nullable FinishReason> ending) {
    FinishReason reason = FinishReasons.of(response);
    if (reason != null) {
      ending.set(reason);
    }
  }

  private List<ChatResponse> withSources(ChatClientResponse response) {
    return Stream.concat(
            sources.retrievedIn(response.context()).stream().map(Responses::carrying),
            Stream.ofNullable(response.chatResponse()))
        .toList();
  }
}
