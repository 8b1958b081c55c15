package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.Provider;
import dev.aitransport.kit.PushPublisher;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.spi.TransportException;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.service.TokenStream;
import java.util.List;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** One reply of an agent that asks an AiService. */
public final class ServiceReply implements ModelClient<ChatModelStreamingEvent, ChatMessage> {
  private final LangChain4jAgent.Service service;
  private final ToolLoop<ChatModelStreamingEvent, ChatMessage> loop;
  private final ToolLoop.Relay relay;
  private final Object memoryId;
  private volatile @Nullable ChatMessage remembered;

  public ServiceReply(
      LangChain4jAgent.Service service,
      ToolLoop<ChatModelStreamingEvent, ChatMessage> loop,
      ToolLoop.Relay relay,
      Object memoryId) {
    this.service = service;
    this.loop = loop;
    this.relay = relay;
    this.memoryId = memoryId;
  }

  /** Returns the prompt, if a service can answer it. */
  public static List<ChatMessage> checked(List<ChatMessage> prompt) {
    if (prompt.isEmpty() || !(prompt.get(prompt.size() - 1) instanceof UserMessage)) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "An AiService can only answer a prompt that ends in a user message;"
              + " to resume tool calls, use LangChain4jAgent.builder(model)");
    }
    return prompt;
  }

  @Override
  public Flow.Publisher<ChatModelStreamingEvent> stream(List<ChatMessage> prompt) {
    return new PushPublisher<>(out -> loop.toolExecutor().execute(() -> start(prompt, out)));
  }

  private void start(List<ChatMessage> prompt, PushPublisher.Emitter<ChatModelStreamingEvent> out) {
    try {
      CallbackPublisher callbacks = new CallbackPublisher(out);
      ServiceStream events = new ServiceStream(out, callbacks, relay);
      TokenStream stream = ask(prompt);
      boolean reached =
          ServiceParts.replace(
              stream,
              model -> new ServiceModel(model, loop, relay, callbacks),
              new ServiceTools(relay, events::afterTool));
      if (!reached) {
        // Its model could be one that downloads links, so it must not be given any.
        List<ChatMessage> safe = loop.rulesOf(Provider.OTHER).apply(prompt);
        stream = safe.equals(prompt) ? stream : ask(safe);
        stream = stream.onToolExecuted(execution -> events.afterTool(execution, null));
      }
      events.start(stream);
    } catch (RuntimeException | Error thrown) {
      out.fail(thrown);
    }
  }

  /** The service has put the question in its memory by the time that it returns its stream. */
  private TokenStream ask(List<ChatMessage> prompt) {
    int last = prompt.size() - 1;
    UserMessage question = (UserMessage) prompt.get(last);
    ChatMemory memory =
        MessageWindowChatMemory.builder()
            .id(memoryId)
            .maxMessages(Integer.MAX_VALUE)
            .alwaysKeepSystemMessageFirst(true)
            .build();
    if (last > 0) {
      memory.set(prompt.subList(0, last));
    }
    TokenStream stream = service.chat(memory, question);
    List<ChatMessage> held = memory.messages();
    remembered =
        !held.isEmpty()
                && held.get(held.size() - 1) instanceof UserMessage added
                && !added.contents().equals(question.contents())
            ? added
            : null;
    return stream;
  }

  /** The model shows only in the service's stream, where {@link ServiceModel} applies its rules. */
  @Override
  public Provider provider() {
    return Provider.UNDECIDED;
  }

  @Override
  public @Nullable Rejection rejectionOf(Throwable failure) {
    return Rejections.of(failure);
  }

  @Override
  public @Nullable ChatMessage rememberedQuestion() {
    return remembered;
  }
}
