package dev.aitransport.langchain4j;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.langchain4j.internal.AgentTools;
import dev.aitransport.langchain4j.internal.LangChain4jEvents;
import dev.aitransport.langchain4j.internal.LangChain4jMessages;
import dev.aitransport.langchain4j.internal.ModelStreams;
import dev.aitransport.langchain4j.internal.ServiceStream;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.tools.AgentBuilder;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolMemoryId;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolExecutor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Flow;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Turns a prompt into a streamed reply, so that an agent's handler is {@code turn ->
 * assistant.reply(turn.messages())}. It is thread-safe, and one serves every conversation.
 */
public final class LangChain4jAgent {
  private final BiFunction<List<ChatMessage>, Object, Flow.Publisher<ChatModelStreamingEvent>>
      replies;

  private LangChain4jAgent(
      BiFunction<List<ChatMessage>, Object, Flow.Publisher<ChatModelStreamingEvent>> replies) {
    this.replies = replies;
  }

  /** Calls an AiService for one turn. It may block, as retrieval does. */
  @FunctionalInterface
  public interface Service {
    /**
     * Returns the service's stream, not yet started.
     *
     * @param memory a new memory that holds the conversation before the question
     * @param question the user's latest message
     */
    TokenStream chat(ChatMemory memory, UserMessage question);
  }

  /** Starts an agent that calls a model and runs its tools, with approvals and client tools. */
  public static Builder builder(StreamingChatModel model) {
    return new Builder(model);
  }

  /** Returns an agent that asks an AiService, which runs its own tools and retrieval. */
  public static LangChain4jAgent of(Service service) {
    return new ServiceBuilder().build(service);
  }

  /**
   * Returns an agent that asks an AiService.
   *
   * @param toolErrors says what readers are told when one of the service's tools fails
   */
  public static LangChain4jAgent of(Service service, Function<Throwable, String> toolErrors) {
    return new ServiceBuilder().toolErrors(toolErrors).build(service);
  }

  /**
   * Returns the reply to a turn's messages. Nothing happens until it is subscribed to, and
   * cancelling the subscription closes the model's connection.
   */
  public Flow.Publisher<ChatModelStreamingEvent> reply(List<ChatMessage> prompt) {
    return reply(prompt, "default");
  }

  /**
   * Returns the reply to a turn's messages.
   *
   * @param memoryId what tools get as their {@link ToolMemoryId}, such as the user's client id
   */
  public Flow.Publisher<ChatModelStreamingEvent> reply(List<ChatMessage> prompt, Object memoryId) {
    return replies.apply(prompt, memoryId);
  }

  /** The options of an agent that calls a model. */
  public static final class Builder extends AgentBuilder<Builder> {
    private final StreamingChatModel model;
    private final List<AiServiceTool> tools = new ArrayList<>();
    private final List<ToolSpecification> clientTools = new ArrayList<>();

    private Builder(StreamingChatModel model) {
      this.model = requireNonNull(model, "model");
    }

    /**
     * Adds tools that run on the agent: objects with {@link Tool} methods, {@link AiServiceTool}s,
     * or collections of either.
     */
    public Builder tools(Object... objects) {
      tools.addAll(AgentTools.find(List.of(objects)));
      return this;
    }

    /** Adds tools that run on the agent, each with its executor. */
    public Builder tools(Map<ToolSpecification, ToolExecutor> executors) {
      executors.forEach(
          (tool, executor) ->
              tools.add(
                  AiServiceTool.builder().toolSpecification(tool).toolExecutor(executor).build()));
      return this;
    }

    /** Adds tools that run on the client. The run suspends until it has their results. */
    public Builder clientTools(ToolSpecification... specifications) {
      clientTools.addAll(List.of(specifications));
      return this;
    }

    /** Returns the agent, or throws a {@link TransportException} if tool names do not agree. */
    public LangChain4jAgent build() {
      List<AiServiceTool> own = List.copyOf(tools);
      List<String> onClient = clientTools.stream().map(ToolSpecification::name).toList();
      ToolLoop<ChatModelStreamingEvent, ChatMessage> loop =
          buildLoop(
              LangChain4jEvents.MAPPER,
              LangChain4jMessages.MAPPER,
              own.stream().map(AiServiceTool::name).toList(),
              onClient,
              PromptWindow.unbounded());
      List<ToolSpecification> offered =
          Stream.concat(own.stream().map(AiServiceTool::toolSpecification), clientTools.stream())
              .toList();
      ModelStreams rounds = new ModelStreams(model, systemText(), offered);
      return new LangChain4jAgent(
          (prompt, memoryId) ->
              loop.reply(prompt, turn -> rounds.with(new AgentTools(own, onClient, memoryId))));
    }

    @Override
    protected Builder self() {
      return this;
    }
  }

  private static final class ServiceBuilder extends AgentBuilder<ServiceBuilder> {
    LangChain4jAgent build(Service service) {
      ToolLoop<ChatModelStreamingEvent, ChatMessage> loop =
          buildLoop(
              LangChain4jEvents.MAPPER,
              LangChain4jMessages.MAPPER,
              List.of(),
              List.of(),
              PromptWindow.unbounded());
      return new LangChain4jAgent(
          (prompt, memoryId) ->
              loop.relay(
                  ServiceStream.checked(prompt),
                  relay -> fitted -> ServiceStream.of(service, fitted, memoryId, loop, relay)));
    }

    @Override
    protected ServiceBuilder self() {
      return this;
    }
  }
}
