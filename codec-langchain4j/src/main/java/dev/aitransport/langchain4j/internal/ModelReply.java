package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.ModelClient.Rejection;
import dev.aitransport.kit.Provider;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.Toolbox;
import dev.aitransport.kit.TurnContext;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.SystemMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.request.ChatRequestParameters;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One reply of an agent that calls a model and runs its tools. */
public final class ModelReply implements ModelClient<ChatModelStreamingEvent, ChatMessage> {
  private final ModelStreams model;
  private final Executor threads;
  private final List<ChatMessage> system;
  private final AgentTools tools;
  private final ChatRequestParameters parameters;

  public ModelReply(
      ModelStreams model,
      TurnContext turn,
      @Nullable String systemText,
      ToolSet tools,
      ChatRequestParameters parameters,
      List<ChatMessage> prompt,
      Object memoryId) {
    this.model = model;
    this.threads = turn.carriedTo(ToolLoop.blockingThreads());
    this.parameters = parameters;
    this.system = systemText == null ? List.of() : List.of(SystemMessage.from(systemText));
    this.tools = new AgentTools(tools, withSystem(prompt), memoryId);
  }

  @Override
  public Flow.Publisher<ChatModelStreamingEvent> stream(List<ChatMessage> prompt) {
    List<ChatMessage> messages =
        withSystem(prompt.stream().map(LangChain4jMessages::withoutEmptyIds).toList());
    if (prompt.get(prompt.size() - 1) instanceof ToolExecutionResultMessage) {
      tools.askDynamicProviders(messages);
    }
    ChatRequestParameters offered =
        ChatRequestParameters.builder().toolSpecifications(tools.specifications()).build();
    return model.of(
        ChatRequest.builder()
            .messages(messages)
            .parameters(parameters.overrideWith(offered))
            .build(),
        threads);
  }

  private List<ChatMessage> withSystem(List<ChatMessage> prompt) {
    return Stream.concat(system.stream(), prompt.stream()).toList();
  }

  @Override
  public Provider provider() {
    return model.provider();
  }

  @Override
  public Toolbox tools() {
    return tools;
  }

  @Override
  public @Nullable Rejection rejectionOf(Throwable failure) {
    return Rejections.of(failure);
  }
}
