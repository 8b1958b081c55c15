package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.Provider;
import dev.aitransport.kit.Toolbox;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.SystemMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One reply of an agent that calls a model and runs its tools. */
public final class ModelReply implements ModelClient<ChatModelStreamingEvent, ChatMessage> {
  private final ModelStreams model;
  private final List<ChatMessage> system;
  private final AgentTools tools;

  public ModelReply(
      ModelStreams model,
      @Nullable String systemText,
      ToolSet tools,
      List<ChatMessage> prompt,
      Object memoryId) {
    this.model = model;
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
    List<ToolSpecification> offered = tools.specifications();
    ChatRequest.Builder request = ChatRequest.builder().messages(messages);
    return model.of((offered.isEmpty() ? request : request.toolSpecifications(offered)).build());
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
