package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ToolLoop;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.model.ModelProvider;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.StreamingChatResponseHandler;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.UnaryOperator;

/** An AiService's model for one reply: it fits each request to the provider, and watches it. */
final class ServiceModel implements StreamingChatModel {
  private final StreamingChatModel model;
  private final UnaryOperator<List<ChatMessage>> rules;
  private final ToolLoop.Relay relay;
  private final CallbackPublisher callbacks;

  ServiceModel(
      StreamingChatModel model,
      ToolLoop<?, ChatMessage> loop,
      ToolLoop.Relay relay,
      CallbackPublisher callbacks) {
    this.model = model;
    this.rules = loop.rulesOf(ProviderChoice.of(model, ModelClients.tap(model)));
    this.relay = relay;
    this.callbacks = callbacks;
  }

  @Override
  public void chat(ChatRequest request, StreamingChatResponseHandler handler) {
    List<String> tools =
        request.toolSpecifications().stream().map(ToolSpecification::name).toList();
    relay.offer(tools);
    List<ChatMessage> messages =
        request.messages().stream().map(message -> GarbledCalls.mend(message, tools)).toList();
    ChatRequest fitted =
        ChatRequest.builder()
            .messages(
                rules.apply(messages).stream().map(LangChain4jMessages::withoutEmptyIds).toList())
            .parameters(request.parameters())
            .build();
    // Otherwise the service's listeners would never hear that its invocation is over.
    Runnable tellService = () -> handler.onError(new CancellationException("The reply is over"));
    callbacks.watch(
        () -> model.chat(fitted, handler), () -> ToolLoop.blockingThreads().execute(tellService));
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
