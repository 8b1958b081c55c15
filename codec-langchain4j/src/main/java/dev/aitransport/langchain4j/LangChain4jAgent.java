package dev.aitransport.langchain4j;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.langchain4j.internal.BranchMemories;
import dev.aitransport.langchain4j.internal.LangChain4jEvents;
import dev.aitransport.langchain4j.internal.LangChain4jMessages;
import dev.aitransport.langchain4j.internal.ModelReply;
import dev.aitransport.langchain4j.internal.ModelStreams;
import dev.aitransport.langchain4j.internal.ServiceOptions;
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
import dev.langchain4j.memory.chat.ChatMemoryProvider;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.request.ChatRequestParameters;
import dev.langchain4j.model.chat.request.DefaultChatRequestParameters;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.langchain4j.service.tool.ToolProvider;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Flow;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns a prompt into a streamed reply, so that an agent's handler is {@code turn ->
 * assistant.reply(turn.messages())}. It is thread-safe, and one serves every conversation.
 */
public final class LangChain4jAgent {
  private final Replies replies;

  private interface Replies {
    Flow.Publisher<ChatModelStreamingEvent> to(List<ChatMessage> prompt, @Nullable Object memoryId);
  }

  private LangChain4jAgent(Replies replies) {
    this.replies = replies;
  }

  /** Calls an AiService for one turn. It may block, as retrieval does. */
  @FunctionalInterface
  public interface Service {
    /**
     * Returns the service's stream, not yet started. Handlers that are set on it still run. It is
     * called again with the same question when a suspended run resumes.
     *
     * @param memory a new memory, with a new id, that holds the conversation before the question
     * @param question the user's latest message
     */
    TokenStream chat(ChatMemory memory, UserMessage question);
  }

  /** A {@link Service} that needs to know whose turn it is. */
  @FunctionalInterface
  public interface TurnService {
    /** As {@link Service#chat}, with the conversation and the caller. */
    TokenStream chat(ChatMemory memory, UserMessage question, TurnContext turn);
  }

  /** Starts an agent that calls a model and runs its tools. */
  public static Builder builder(StreamingChatModel model) {
    return new Builder(model);
  }

  /** Starts an agent that asks an AiService, with its tools, retrieval and guardrails. */
  public static ServiceBuilder builder(Service service) {
    requireNonNull(service, "service");
    return new ServiceBuilder((memory, question, turn) -> service.chat(memory, question));
  }

  /** Starts an agent that asks an AiService, with arguments that depend on the turn. */
  public static ServiceBuilder builder(TurnService service) {
    return new ServiceBuilder(service);
  }

  /**
   * Returns the provider for an AiService that is built once. In an agent's turn, the service gets
   * that turn's branch, whichever memory id it is called with. Other callers get what {@code own}
   * gives them.
   *
   * @param own sets the window. Each turn gets an empty copy of its window memory for that id; for
   *     a memory of another class, it is asked with a new {@code String} id, and that memory is
   *     cleared at the end
   */
  public static ChatMemoryProvider chatMemoryProvider(ChatMemoryProvider own) {
    return new BranchMemories(requireNonNull(own, "own"));
  }

  /** Returns an agent that asks an AiService, with its tools, retrieval and guardrails. */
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
    return replies.to(prompt, null);
  }

  /**
   * Returns the reply to a turn's messages.
   *
   * @param memoryId what tools get as their {@link ToolMemoryId}, such as the user's client id
   */
  public Flow.Publisher<ChatModelStreamingEvent> reply(List<ChatMessage> prompt, Object memoryId) {
    return replies.to(prompt, memoryId);
  }

  /** The options of an agent that calls a model. */
  public static final class Builder extends AgentBuilder<Builder> {
    private final StreamingChatModel model;
    private final List<Function<TurnContext, ? extends Collection<?>>> choosers = new ArrayList<>();
    private ToolSet tools = ToolSet.EMPTY;
    private Function<TurnContext, ? extends ChatRequestParameters> parameters =
        turn -> DefaultChatRequestParameters.EMPTY;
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

    /**
     * Sets request parameters for each turn, such as its model, temperature or response format.
     * They override the model's own, in every round.
     *
     * @param chooser asked again when a run resumes. It may block
     */
    public Builder parametersForTurn(
        Function<TurnContext, ? extends ChatRequestParameters> chooser) {
      parameters = requireNonNull(chooser, "chooser");
      askApplicationInEachTurn();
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
      Function<TurnContext, ? extends ChatRequestParameters> parametersOf = parameters;
      return new LangChain4jAgent(
          (prompt, memoryId) -> {
            List<ChatMessage> given = List.copyOf(prompt);
            return loop.reply(
                prompt,
                turn ->
                    new ModelReply(
                        rounds,
                        turn,
                        system,
                        toolsOf.apply(turn),
                        requireNonNull(parametersOf.apply(turn), "parametersForTurn's result"),
                        given,
                        Objects.requireNonNullElse(memoryId, "default")));
          });
    }

    @Override
    protected Builder self() {
      return this;
    }
  }

  /**
   * The options of an agent that asks an AiService. The service has its own system message, so
   * {@code system} is refused. Its own limit on rounds applies unless {@code maxRounds} is lower,
   * and the default {@code toolTimeout} is 5 minutes. The service is called on the {@code
   * toolExecutor}.
   */
  public static final class ServiceBuilder extends AgentBuilder<ServiceBuilder> {
    private static final Duration TOOL_TIMEOUT = Duration.ofMinutes(5);

    private final TurnService service;
    private final List<ToolSpecification> clientTools = new ArrayList<>();
    private PromptWindow<ChatMessage> window = PromptWindow.unbounded();
    private boolean keepsMemoryId;

    private ServiceBuilder(TurnService service) {
      this.service = requireNonNull(service, "service");
      maxRounds(Integer.MAX_VALUE).toolTimeout(TOOL_TIMEOUT).chooseToolsForEachTurn();
    }

    /** Adds tools that run on the client. The run suspends until it has their results. */
    public ServiceBuilder clientTools(ToolSpecification... specifications) {
      clientTools.addAll(List.of(specifications));
      return this;
    }

    /** Bounds what the service's memory is given of a conversation. The default is all of it. */
    public ServiceBuilder promptWindow(PromptWindow<ChatMessage> bound) {
      window = requireNonNull(bound, "bound");
      return this;
    }

    /**
     * Gives each turn's memory the id that was passed to {@code reply}, as release 0.1.0 did. If
     * none was passed, it is still new in each turn.
     */
    public ServiceBuilder keepMemoryId() {
      keepsMemoryId = true;
      return this;
    }

    /** Returns the agent, or throws a {@link TransportException} if its options do not agree. */
    public LangChain4jAgent build() {
      if (systemText() != null) {
        throw new TransportException(
            TransportException.INVALID_ARGUMENT,
            "An agent on an AiService cannot take system(...); give the service a system message");
      }
      ToolLoop<ChatModelStreamingEvent, ChatMessage> loop =
          buildLoop(
              LangChain4jEvents.MAPPER,
              LangChain4jMessages.MAPPER,
              List.of(),
              clientTools.stream().map(ToolSpecification::name).toList(),
              window);
      ServiceOptions options =
          new ServiceOptions(
              service,
              loop,
              List.copyOf(clientTools),
              requiresApprovals() || !clientTools.isEmpty(),
              keepsMemoryId);
      return new LangChain4jAgent(
          (prompt, memoryId) ->
              loop.reply(
                  ServiceReply.checked(prompt), turn -> new ServiceReply(options, turn, memoryId)));
    }

    @Override
    protected ServiceBuilder self() {
      return this;
    }
  }
}
