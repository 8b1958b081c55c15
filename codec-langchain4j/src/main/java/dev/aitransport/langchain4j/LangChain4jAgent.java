package dev.aitransport.langchain4j;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.langchain4j.internal.LangChain4jEvents;
import dev.aitransport.langchain4j.internal.LangChain4jMessages;
import dev.aitransport.langchain4j.internal.ModelReply;
import dev.aitransport.langchain4j.internal.ModelStreams;
import dev.aitransport.langchain4j.internal.ServiceReply;
import dev.aitransport.langchain4j.internal.ToolSet;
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
import dev.langchain4j.service.tool.ToolProvider;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Flow;
import java.util.function.BiFunction;
import java.util.function.Function;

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

  /** Starts an agent that asks an AiService, which runs its own tools and retrieval. */
  public static ServiceBuilder builder(Service service) {
    return new ServiceBuilder(service);
  }

  /** Returns an agent that asks an AiService, which runs its own tools and retrieval. */
  public static LangChain4jAgent of(Service service) {
    return builder(service).build();
  }

  /**
   * Returns an agent that asks an AiService.
   *
   * @param toolErrors says what readers and the model are told when one of the service's tools
   *     fails
   */
  public static LangChain4jAgent of(Service service, Function<Throwable, String> toolErrors) {
    return builder(service).toolErrors(toolErrors).build();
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
    private final List<Function<TurnContext, ? extends Collection<?>>> choosers = new ArrayList<>();
    private ToolSet tools = ToolSet.EMPTY;
    private PromptWindow<ChatMessage> window = PromptWindow.unbounded();

    private Builder(StreamingChatModel model) {
      this.model = requireNonNull(model, "model");
    }

    /**
     * Adds tools that run on the agent: objects with {@link Tool} methods, {@link AiServiceTool}s,
     * {@link ToolProvider}s, or collections of these. A provider is asked in each turn, and a
     * dynamic one in each round.
     */
    public Builder tools(Object... objects) {
      tools = tools.with(List.of(objects));
      return this;
    }

    /** Adds tools that run on the agent, each with its executor. */
    public Builder tools(Map<ToolSpecification, ToolExecutor> executors) {
      tools = tools.with(executors);
      return this;
    }

    /** Adds tools that run on the client. The run suspends until it has their results. */
    public Builder clientTools(ToolSpecification... specifications) {
      tools = tools.with(List.of(specifications));
      return this;
    }

    /**
     * Adds tools that are chosen for each turn, and again when a run resumes.
     *
     * @param chooser returns whatever {@code tools} takes, and a {@link ToolSpecification} for each
     *     client tool. It may block
     */
    public Builder toolsForTurn(Function<TurnContext, ? extends Collection<?>> chooser) {
      choosers.add(requireNonNull(chooser, "chooser"));
      return this;
    }

    /** Bounds what the model is sent of a conversation. The default is all of it. */
    public Builder promptWindow(PromptWindow<ChatMessage> bound) {
      window = requireNonNull(bound, "bound");
      return this;
    }

    /** Returns the agent, or throws a {@link TransportException} if tool names do not agree. */
    public LangChain4jAgent build() {
      ToolSet always = tools;
      List<Function<TurnContext, ? extends Collection<?>>> eachTurn = List.copyOf(choosers);
      if (!eachTurn.isEmpty() || !always.providers().isEmpty()) {
        chooseToolsForEachTurn();
      }
      ToolLoop<ChatModelStreamingEvent, ChatMessage> loop =
          buildLoop(
              LangChain4jEvents.MAPPER,
              LangChain4jMessages.MAPPER,
              always.agentNames(),
              always.clientNames(),
              window);
      Function<TurnContext, ToolSet> toolsOf =
          turn -> always.with(eachTurn.stream().map(chooser -> chooser.apply(turn)).toList());
      ModelStreams rounds = new ModelStreams(model);
      String system = systemText();
      return new LangChain4jAgent(
          (prompt, memoryId) -> {
            List<ChatMessage> given = List.copyOf(prompt);
            return loop.reply(
                prompt,
                turn -> new ModelReply(rounds, system, toolsOf.apply(turn), given, memoryId));
          });
    }

    @Override
    protected Builder self() {
      return this;
    }
  }

  /**
   * The options of an agent that asks an AiService. The service has its own system message and runs
   * its own tools, so {@code system}, approvals, {@code maxRounds} and {@code toolTimeout} are
   * refused. The service is called on the {@code toolExecutor}.
   */
  public static final class ServiceBuilder extends AgentBuilder<ServiceBuilder> {
    private final Service service;
    private PromptWindow<ChatMessage> window = PromptWindow.unbounded();

    private ServiceBuilder(Service service) {
      this.service = requireNonNull(service, "service");
    }

    /** Bounds what the service's memory is given of a conversation. The default is all of it. */
    public ServiceBuilder promptWindow(PromptWindow<ChatMessage> bound) {
      window = requireNonNull(bound, "bound");
      return this;
    }

    /** Returns the agent, or throws a {@link TransportException} for an option that it refuses. */
    public LangChain4jAgent build() {
      refuseIf(systemText() != null, "system(...); give the service a system message");
      refuseIf(requiresApprovals(), "requireApproval; use LangChain4jAgent.builder(model)");
      refuseIf(
          limitsTools(),
          "maxRounds or toolTimeout; set the service's maxToolCallingRoundTrips, or use"
              + " LangChain4jAgent.builder(model)");
      ToolLoop<ChatModelStreamingEvent, ChatMessage> loop =
          buildLoop(
              LangChain4jEvents.MAPPER, LangChain4jMessages.MAPPER, List.of(), List.of(), window);
      return new LangChain4jAgent(
          (prompt, memoryId) ->
              loop.relay(
                  ServiceReply.checked(prompt),
                  relay -> new ServiceReply(service, loop, relay, memoryId)));
    }

    private static void refuseIf(boolean set, String optionAndFix) {
      if (set) {
        throw new TransportException(
            TransportException.INVALID_ARGUMENT,
            "An agent on an AiService cannot take " + optionAndFix);
      }
    }

    @Override
    protected ServiceBuilder self() {
      return this;
    }
  }
}
