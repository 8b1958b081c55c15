package dev.aitransport.springai.internal;

import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.Provider;
import dev.aitransport.kit.Toolbox;
import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Flow;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.tool.ToolCallback;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/** Calls the model, through the client's advisors, for each round of one reply. */
public final class ModelStreams implements ModelClient<ChatResponse, Message> {
  private final ClientChain chain;
  private final Map<String, Object> advisorContext;
  private final ContextView tracing;
  private final @Nullable ChatOptions options;
  private final AgentTools toolbox = new AgentTools();
  private final Sources sources = new Sources();
  private volatile @Nullable AdvisedRound latest;

  /** {@code tracing} is carried over by hand, so that each round is traced under the reply. */
  public ModelStreams(
      ChatClientRequest request,
      ClientChain chain,
      List<ToolCallback> agentTools,
      ContextView tracing) {
    this.chain = chain;
    this.advisorContext = request.context();
    this.tracing = tracing;
    this.options =
        SpringAiVersion.offering(agentTools, request.prompt().getOptions(), chain.model());
    toolbox.update(options);
  }

  @Override
  public Toolbox tools() {
    return toolbox;
  }

  @Override
  public boolean tracesItself() {
    return true;
  }

  @Override
  public Provider provider() {
    return ProviderClient.of(chain.model(), options).rules();
  }

  @Override
  public Flow.Publisher<ChatResponse> stream(List<Message> prompt) {
    String direct = toolbox.directAnswer();
    if (direct != null) {
      return JdkFlowAdapter.publisherToFlowPublisher(
          Flux.just(Responses.ofText(direct), Responses.endOfRound(FinishReason.STOP)));
    }
    AdvisedRound round = new AdvisedRound(new Prompt(prompt, options));
    latest = round;
    return JdkFlowAdapter.publisherToFlowPublisher(round.stream().contextWrite(tracing));
  }

  /** An advisor's own HTTP calls fail with the same exceptions, which say nothing of the model. */
  @Override
  public @Nullable Rejection rejectionOf(Throwable failure) {
    AdvisedRound round = latest;
    ModelRound call = round == null ? null : round.call;
    return call != null && call.hasFailed() ? Rejections.of(failure) : null;
  }

  @Override
  public @Nullable Message rememberedQuestion() {
    AdvisedRound round = latest;
    return round == null ? null : round.question.remembered();
  }

  /** One answer, on its way through the advisors. */
  private final class AdvisedRound {
    private final Prompt prompt;
    private final AdvisedQuestion question;
    private volatile @Nullable ModelRound call;
    private volatile @Nullable FinishReason advisedEnding;

    AdvisedRound(Prompt prompt) {
      this.prompt = prompt;
      this.question = new AdvisedQuestion(prompt);
    }

    /** Streams the answer, and marks its end unless it was cut short. */
    Flux<ChatResponse> stream() {
      ChatClientRequest request =
          new ChatClientRequest(prompt, new ConcurrentHashMap<>(advisorContext));
      return chain.stream(request, question::reachedMemory, this::callModel)
          .doOnNext(this::note)
          .concatMap(response -> Flux.fromIterable(withSources(response)), 0)
          .concatWith(Mono.defer(() -> Mono.justOrEmpty(ending()).map(Responses::endOfRound)))
          .as(round -> BlockingThreads.subscribeOn(round, false));
    }

    private Flux<ChatResponse> callModel(Prompt advised) {
      question.reachedModel(advised);
      ChatOptions offered =
          SpringAiVersion.offering(List.of(), advised.getOptions(), chain.model());
      toolbox.update(offered);
      // An advisor that retries subscribes again, and each attempt has its own connection.
      return Flux.defer(
          () -> {
            ModelRound attempt =
                new ModelRound(chain.model(), new Prompt(advised.getInstructions(), offered));
            call = attempt;
            advisedEnding = null;
            return attempt.stream();
          });
    }

    private void note(ChatClientResponse response) {
      FinishReason reason = Endings.of(response.chatResponse());
      if (reason != null) {
        advisedEnding = reason;
      }
    }

    private @Nullable FinishReason ending() {
      ModelRound made = call;
      // An advisor that answers in the model's place gives no finish reason, and needs none.
      return made == null || made.hasFailed()
          ? Objects.requireNonNullElse(advisedEnding, FinishReason.STOP)
          : made.ending(advisedEnding);
    }

    private List<ChatResponse> withSources(ChatClientResponse response) {
      return Stream.concat(
              sources.retrievedIn(response.context()).stream().map(Responses::carrying),
              Stream.ofNullable(response.chatResponse()))
          .toList();
    }
  }
}
