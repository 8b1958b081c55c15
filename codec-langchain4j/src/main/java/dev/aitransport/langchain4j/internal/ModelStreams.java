package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.PushPublisher;
import dev.aitransport.kit.Toolbox;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.SystemMessage;
import dev.langchain4j.exception.AsyncNotSupportedException;
import dev.langchain4j.model.ModelProvider;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * Streams single rounds from a model.
 *
 * <p>A model's publisher is preferred: it holds no thread, and can be cancelled before the first
 * token. Callbacks serve models that have none, and OpenAI with tools, whose publisher fails when
 * parallel calls interleave.
 */
public final class ModelStreams {
  private final StreamingChatModel model;
  private final @Nullable String system;
  private final List<ToolSpecification> tools;
  private volatile boolean useCallbacks;

  public ModelStreams(
      StreamingChatModel model, @Nullable String system, List<ToolSpecification> tools) {
    this.model = model;
    this.system = system;
    this.tools = tools;
    this.useCallbacks = model.provider() == ModelProvider.OPEN_AI && !tools.isEmpty();
  }

  public ModelClient<ChatModelStreamingEvent, ChatMessage> with(Toolbox toolbox) {
    return new ModelClient<>() {
      @Override
      public Flow.Publisher<ChatModelStreamingEvent> stream(List<ChatMessage> prompt) {
        return of(prompt);
      }

      @Override
      public Toolbox tools() {
        return toolbox;
      }
    };
  }

  private Flow.Publisher<ChatModelStreamingEvent> of(List<ChatMessage> prompt) {
    ChatRequest request = request(prompt);
    if (useCallbacks) {
      return fromCallbacks(request);
    }
    return subscriber -> model.chat(request).subscribe(new WithFallback(request, subscriber));
  }

  private ChatRequest request(List<ChatMessage> prompt) {
    List<ChatMessage> messages = new ArrayList<>(prompt.size() + 1);
    if (system != null) {
      messages.add(SystemMessage.from(system));
    }
    ModelProvider provider = model.provider();
    prompt.forEach(message -> messages.add(ProviderLimits.apply(provider, message)));
    ChatRequest.Builder request = ChatRequest.builder().messages(messages);
    return tools.isEmpty() ? request.build() : request.toolSpecifications(tools).build();
  }

  private Flow.Publisher<ChatModelStreamingEvent> fromCallbacks(ChatRequest request) {
    return new PushPublisher<>(out -> model.chat(request, new CallbackPublisher(out)));
  }

  /** A model says that it has no publisher only by failing it, before it sends anything. */
  private final class WithFallback implements Flow.Subscriber<ChatModelStreamingEvent> {
    private final ChatRequest request;
    private final Flow.Subscriber<? super ChatModelStreamingEvent> loop;

    WithFallback(ChatRequest request, Flow.Subscriber<? super ChatModelStreamingEvent> loop) {
      this.request = request;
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
        fromCallbacks(request).subscribe(loop);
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
