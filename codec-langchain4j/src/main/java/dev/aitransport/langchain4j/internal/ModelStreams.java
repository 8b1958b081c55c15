package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.Provider;
import dev.aitransport.kit.PushPublisher;
import dev.langchain4j.exception.AsyncNotSupportedException;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.StreamingChatResponseHandler;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.stream.Stream;

/**
 * Streams single rounds from a model.
 *
 * <p>A model whose HTTP client can be watched is called with a handler. For any other its publisher
 * is preferred, which can be cancelled before the first token. Handlers serve those that have none,
 * and OpenAI with tools, whose publisher fails when parallel calls interleave.
 */
public final class ModelStreams {
  private final StreamingChatModel model;
  private final Provider provider;
  private volatile boolean useCallbacks;

  public ModelStreams(StreamingChatModel model) {
    Set<ClientKind> clients = ModelClients.tap(model);
    this.model = model;
    this.provider = ProviderChoice.of(model, clients);
    this.useCallbacks = !clients.isEmpty() && takesAHandler(model);
  }

  private static boolean takesAHandler(StreamingChatModel model) {
    return Stream.of(model.getClass().getMethods())
        .filter(method -> method.getDeclaringClass() != StreamingChatModel.class)
        .flatMap(method -> Stream.of(method.getParameterTypes()))
        .anyMatch(StreamingChatResponseHandler.class::equals);
  }

  Provider provider() {
    return provider;
  }

  Flow.Publisher<ChatModelStreamingEvent> of(ChatRequest request, Executor threads) {
    if (useCallbacks
        || (provider.equals(Provider.OPENAI) && !request.toolSpecifications().isEmpty())) {
      return fromCallbacks(request, threads);
    }
    return subscriber ->
        model.chat(request).subscribe(new WithFallback(request, threads, subscriber));
  }

  private Flow.Publisher<ChatModelStreamingEvent> fromCallbacks(
      ChatRequest request, Executor threads) {
    return new PushPublisher<>(
        out -> {
          CallbackPublisher handler = new CallbackPublisher(out);
          handler.watch(threads, () -> model.chat(request, handler));
        });
  }

  /** A model says that it has no publisher only by failing it, before it sends anything. */
  private final class WithFallback implements Flow.Subscriber<ChatModelStreamingEvent> {
    private final ChatRequest request;
    private final Executor threads;
    private final Flow.Subscriber<? super ChatModelStreamingEvent> loop;

    WithFallback(
        ChatRequest request,
        Executor threads,
        Flow.Subscriber<? super ChatModelStreamingEvent> loop) {
      this.request = request;
      this.threads = threads;
      this.loop = loop;
    }

    @Override
    public void onSubscribe(Flow.Subscription subscription) {
      loop.onSubscribe(subscription);
    }

    @Override
    public void onNext(ChatModelStreamingEvent event) {
      loop.onNext(event);
    }

    @Override
    public void onError(Throwable failure) {
      if (failure instanceof AsyncNotSupportedException) {
        useCallbacks = true;
        // The loop takes a second subscription in place of the first.
        fromCallbacks(request, threads).subscribe(loop);
      } else {
        loop.onError(failure);
      }
    }

    @Override
    public void onComplete() {
      loop.onComplete();
    }
  }
}
