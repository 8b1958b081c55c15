package dev.aitransport.langchain4j.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.ToolLoop;
import dev.aitransport.spi.TransportException;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.model.ModelProvider;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.StreamingChatResponseHandler;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An AiService's model for one call of it. It fits each request to the provider, and holds back an
 * answer with calls until the kit's loop has read it. For a resumed run it first repeats the rounds
 * that the channel holds, which brings the service to where it was.
 */
final class ServiceModel implements StreamingChatModel {
  private final StreamingChatModel model;
  private final UnaryOperator<List<ChatMessage>> rules;
  private final Executor threads;
  private final Supplier<ServiceOutput> output;
  private final Queue<ToolRound> recorded;
  private final CompletableFuture<Void> over;
  private volatile @Nullable Consumer<ToolRound> heldBack;
  private volatile @Nullable ToolRound round;
  private volatile boolean repeating;

  /** From the first answer on, a request is a guardrail's, which waits for it on its thread. */
  private volatile boolean answered;

  /** {@code over} fails when nothing more is wanted of the service. */
  ServiceModel(
      StreamingChatModel model,
      ToolLoop<?, ChatMessage> loop,
      Executor threads,
      Supplier<ServiceOutput> output,
      List<ToolRound> recorded,
      CompletableFuture<Void> over) {
    this.model = model;
    this.rules = loop.rulesOf(ProviderChoice.of(model, ModelClients.tap(model)));
    this.threads = threads;
    this.output = output;
    this.recorded = new ConcurrentLinkedQueue<>(recorded);
    this.repeating = !recorded.isEmpty();
    this.over = over;
  }

  boolean isRepeating() {
    return repeating;
  }

  /** Returns the latest round of calls that the service was given. */
  @Nullable ToolRound round() {
    return round;
  }

  /** Gives the service the answer that was held back, with its calls as they were published. */
  ToolRound release(AiMessage published) {
    ToolRound next = ToolRound.open(published);
    round = next;
    requireNonNull(heldBack, "No answer with calls is waiting").accept(next);
    return next;
  }

  /** Blocks the service until the loop has the results of the latest round. */
  ToolExecutionResultMessage awaitResultOf(ToolExecutionRequest call) {
    ToolRound current = requireNonNull(round);
    current.reached().complete(null);
    List<ToolExecutionResultMessage> results = await(current.results());
    repeating = !recorded.isEmpty();
    return results.stream()
        .filter(result -> Objects.equals(result.id(), call.id()))
        .findFirst()
        .orElseThrow(
            () ->
                new TransportException(
                    TransportException.INVALID_ARGUMENT,
                    "The prompt has no result for the call " + call.id()));
  }

  /** Waits, unless or until the call of the service is over. */
  <T> T await(CompletableFuture<T> future) {
    try {
      CompletableFuture.anyOf(over, future).join();
      return future.join();
    } catch (CompletionException failed) {
      throw failed.getCause() instanceof RuntimeException cause ? cause : failed;
    }
  }

  @Override
  public void chat(ChatRequest request, StreamingChatResponseHandler handler) {
    if (over.isDone()) {
      throw new CancellationException("The reply is over");
    }
    ToolRound repeated = recorded.poll();
    if (repeated != null) {
      round = repeated;
      giveTo(handler, ChatResponse.builder().aiMessage(repeated.message()).build());
    } else if (answered) {
      // LangChain4j's own wait for a guardrail's request would outlast a failure or a cancel.
      CompletableFuture<ChatResponse> answer = new CompletableFuture<>();
      ask(request, handler, answer::complete, answer::completeExceptionally);
      handler.onCompleteResponse(await(answer));
    } else {
      ask(request, handler, response -> giveTo(handler, response), handler::onError);
    }
  }

  private void ask(
      ChatRequest request,
      StreamingChatResponseHandler handler,
      Consumer<ChatResponse> toService,
      Consumer<Throwable> onFailure) {
    ChatRequest fitted =
        ChatRequest.builder()
            .messages(
                rules.apply(request.messages()).stream()
                    .map(LangChain4jMessages::withoutEmptyIds)
                    .toList())
            .parameters(request.parameters())
            .build();
    ServiceOutput to = output.get();
    ServiceRound both =
        new ServiceRound(
            to, handler, (response, ending) -> ended(to, response, ending, toService), onFailure);
    to.callbacks().watch(threads, () -> model.chat(fitted, both));
  }

  private void ended(
      ServiceOutput to, ChatResponse response, Ending ending, Consumer<ChatResponse> toService) {
    boolean hasCalls = response.aiMessage().hasToolExecutionRequests() || to.hasStreamedCall();
    if (hasCalls && ending.allowsCalls()) {
      heldBack =
          next -> toService.accept(withCalls(response, next.message().toolExecutionRequests()));
      to.endWithCalls(response, ending);
    } else {
      answered = true;
      to.propose(response, ending);
      // The service would run the calls of an answer that was cut short or refused.
      toService.accept(hasCalls ? withCalls(response, List.of()) : response);
    }
  }

  private static ChatResponse withCalls(ChatResponse response, List<ToolExecutionRequest> calls) {
    AiMessage message = response.aiMessage();
    String text = message.text() == null && calls.isEmpty() ? "" : message.text();
    return response.toBuilder()
        .aiMessage(message.toBuilder().text(text).toolExecutionRequests(calls).build())
        .build();
  }

  /** The service may block, so it does not get the thread that reads the model's socket. */
  private void giveTo(StreamingChatResponseHandler handler, ChatResponse response) {
    threads.execute(
        () -> {
          try {
            handler.onCompleteResponse(response);
          } catch (RuntimeException | Error thrown) {
            handler.onError(thrown);
          }
        });
  }

  @Override
  public void doChat(ChatRequest request, StreamingChatResponseHandler handler) {
    chat(request, handler);
  }

  @Override
  public ModelProvider provider() {
    return model.provider();
  }
}
