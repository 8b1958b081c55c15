package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.FinishReasons;
import dev.aitransport.vercel.UIChunk.FinishReason;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.prompt.Prompt;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One call of the model, which knows how it ended. */
final class ModelRound {
  private final ChatModel model;
  private final Prompt prompt;
  private final ProviderClient client;
  private final HttpTap tap;
  private volatile @Nullable FinishReason reported;
  private volatile boolean failed;

  ModelRound(ChatModel model, Prompt advised) {
    this.model = model;
    this.client = ProviderClient.of(model, advised.getOptions());
    this.tap = client.newTap(advised.getOptions());
    ProviderPrompt form = new ProviderPrompt(client, model.getClass().getClassLoader());
    this.prompt = new Prompt(form.fit(advised.getInstructions()), advised.getOptions());
  }

  Flux<ChatResponse> stream() {
    ChatModel tapped = client == ProviderClient.OTHER ? model : TappedModels.tap(model, tap);
    // An advisor may have left the turn's threads, as it does after an HTTP call of its own.
    return BlockingThreads.subscribeOn(cancellable(Flux.defer(() -> tapped.stream(prompt))), false)
        .doOnNext(this::note)
        // A client may stumble over the empty response with which a filter ends an answer.
        .onErrorComplete(failure -> endingOnTheWire() == FinishReason.CONTENT_FILTER)
        .onErrorMap(this::explained)
        .concatWith(Mono.defer(this::errorThatTheClientDropped))
        .doOnError(this::fail)
        .doOnCancel(tap::close);
  }

  /**
   * Returns why the answer ended, or null if it was cut short.
   *
   * @param advised the last reason that came through the advisors, which counts if they changed it
   */
  @Nullable FinishReason ending(@Nullable FinishReason advised) {
    if (advised != null && advised != reported) {
      return advised;
    }
    return tap.response().understood() ? endingOnTheWire() : reported;
  }

  boolean hasFailed() {
    return failed;
  }

  private Flux<ChatResponse> cancellable(Flux<ChatResponse> answer) {
    if (client == ProviderClient.GEMINI) {
      // Its client reads the socket on whichever thread asks for more.
      return BlockingThreads.subscribeOn(answer, true);
    }
    return SpringAiVersion.IS_1 || client == ProviderClient.OLLAMA
        ? answer
        : ClosingSubscriber.guard(answer);
  }

  private void note(ChatResponse response) {
    FinishReason reason = Endings.of(response);
    if (reason != null) {
      reported = reason;
    }
  }

  private @Nullable FinishReason endingOnTheWire() {
    return FinishReasons.of(tap.response().finishReason());
  }

  private Throwable explained(Throwable failure) {
    JsonNode error = tap.response().error();
    return error == null || Rejections.of(failure) != null
        ? failure
        : new StreamErrorException(error, failure);
  }

  private Mono<ChatResponse> errorThatTheClientDropped() {
    JsonNode error = tap.response().error();
    return error == null ? Mono.empty() : Mono.error(new StreamErrorException(error, null));
  }

  private void fail(Throwable unused) {
    failed = true;
    tap.close();
  }
}
