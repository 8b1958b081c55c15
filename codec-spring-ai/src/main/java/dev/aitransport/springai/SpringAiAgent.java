package dev.aitransport.springai;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.spi.TransportException;
import dev.aitransport.springai.internal.AgentHabits;
import dev.aitransport.springai.internal.AgentTools;
import dev.aitransport.springai.internal.BlockingThreads;
import dev.aitransport.springai.internal.ClientChain;
import dev.aitransport.springai.internal.ConversationIds;
import dev.aitransport.springai.internal.ModelStreams;
import dev.aitransport.springai.internal.RequestMessages;
import dev.aitransport.springai.internal.SpringAiEvents;
import dev.aitransport.springai.internal.SpringAiMessages;
import dev.aitransport.springai.internal.ToolSources;
import dev.aitransport.vercel.tools.AgentBuilder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.ToolCallbackProvider;
import org.springframework.ai.tool.definition.ToolDefinition;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

/**
 * Streams the replies of a Spring AI model or client, with the tool calls and results that Spring
 * AI hides. Tools run on the agent, on the client or after a user's approval.
 *
 * <p>An agent is immutable and thread-safe, and keeps nothing between replies.
 */
public final class SpringAiAgent {
  /** The key of the conversation, its channel's name, in each tool's {@link ToolContext}. */
  public static final String CONVERSATION = "aitransport.conversation";

  /** The key of the caller's client id in each tool's {@link ToolContext}, if they have one. */
  public static final String CALLER = "aitransport.caller";

  private final ChatClient client;
  private final AgentHabits habits;
  private final @Nullable String system;
  private final List<ToolCallback> tools;
  private final Function<TurnContext, ? extends Collection<?>> toolsForTurn;
  private final ToolLoop<ChatResponse, Message> loop;

  private SpringAiAgent(
      Builder builder, @Nullable String system, ToolLoop<ChatResponse, Message> loop) {
    this.client = builder.client;
    this.habits =
        new AgentHabits(
            builder.ofBareModel,
            builder.parallelTools,
            builder.wholeConversation,
            builder.advisorsEachRound);
    this.system = system;
    this.tools = Stream.concat(builder.agentTools.stream(), builder.clientTools.stream()).toList();
    this.toolsForTurn = builder.toolsForTurn;
    this.loop = loop;
  }

  /** Starts an agent on a model, with the options and tools that the model has. */
  public static Builder builder(ChatModel model) {
    return new Builder(ChatClient.create(model), true);
  }

  /** Starts an agent on a client, with its system message, options, tools, advisors and limits. */
  public static Builder builder(ChatClient client) {
    return new Builder(requireNonNull(client, "client"), false);
  }

  /**
   * Returns the reply to a conversation. Each subscription calls the model; cancelling it closes
   * the model's connection and interrupts running tools.
   *
   * @param prompt the messages that a session gives its handler
   */
  public Flow.Publisher<ChatResponse> reply(List<Message> prompt) {
    return reply(prompt, request -> {});
  }

  /**
   * Returns the reply to a conversation, with settings for this reply alone.
   *
   * @param customizer adds a tool context, advisor parameters, options, tools, examples or the
   *     values of a system template to the request. A user text replaces that of the question
   */
  public Flow.Publisher<ChatResponse> reply(
      List<Message> prompt, Consumer<ChatClient.ChatClientRequestSpec> customizer) {
    TurnContext turn = TurnContext.of(prompt);
    List<Message> messages = List.copyOf(prompt);
    if (messages.isEmpty()) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT, "The prompt is empty; pass the turn's messages");
    }
    // Listing a provider's tools may block, so the request is built off the caller's thread.
    return BlockingThreads.inTurn(turn, Flux.defer(() -> stream(turn, messages, customizer)));
  }

  private Flux<ChatResponse> stream(
      TurnContext turn,
      List<Message> messages,
      Consumer<ChatClient.ChatClientRequestSpec> customizer) {
    ChatClient.ChatClientRequestSpec request = client.prompt();
    if (system != null) {
      request.system(system);
    }
    request.advisors(
        advisors -> advisors.param(ChatMemory.CONVERSATION_ID, ConversationIds.of(turn)));
    RequestMessages.fill(request, customizer, messages);
    return request
        .advisors(new ClientChain.TakeOver((built, chain) -> runLoop(turn, messages, built, chain)))
        .stream()
        .chatResponse();
  }

  private Flux<ChatResponse> runLoop(
      TurnContext turn, List<Message> conversation, ChatClientRequest request, ClientChain chain) {
    RequestMessages messages = RequestMessages.of(request.prompt().getInstructions(), conversation);
    return Flux.deferContextual(
        context ->
            JdkFlowAdapter.flowPublisherToFlux(
                loop.reply(
                    turn.attachTo(messages.conversation()),
                    unused ->
                        new ModelStreams(
                            new ModelStreams.Request(
                                request,
                                messages,
                                turn,
                                toolsOf(turn),
                                call -> loop.needsApproval(call, turn),
                                context),
                            chain,
                            habits))));
  }

  private List<ToolCallback> toolsOf(TurnContext turn) {
    List<ToolCallback> chosen = ToolSources.allToolsOf(toolsForTurn.apply(turn));
    return Stream.concat(tools.stream(), chosen.stream()).toList();
  }

  /** Collects an agent's tools and options. {@code system} replaces a client's system message. */
  public static final class Builder extends AgentBuilder<Builder> {
    private final ChatClient client;
    private final boolean ofBareModel;
    private final List<ToolCallback> agentTools = new ArrayList<>();
    private final List<ToolCallback> clientTools = new ArrayList<>();
    private Function<TurnContext, ? extends Collection<?>> toolsForTurn = turn -> List.of();
    private PromptWindow<Message> window = PromptWindow.unbounded();
    private boolean parallelTools;
    private boolean wholeConversation;
    private boolean advisorsEachRound;

    private Builder(ChatClient client, boolean ofBareModel) {
      this.client = client;
      this.ofBareModel = ofBareModel;
      this.parallelTools = ofBareModel;
    }

    /**
     * Adds tools that run on the agent, beside those of the model or client.
     *
     * @param tools objects with {@code @Tool} methods, {@link ToolCallback}s or {@link
     *     ToolCallbackProvider}s
     */
    public Builder tools(Object... tools) {
      Stream.of(tools).map(ToolSources::agentToolsOf).forEach(agentTools::addAll);
      return this;
    }

    /** Adds tools that a client runs. A call suspends the run until its result arrives. */
    public Builder clientTools(ToolDefinition... definitions) {
      Stream.of(definitions).map(AgentTools.ClientTool::new).forEach(clientTools::add);
      return this;
    }

    /**
     * Sets which further tools a turn has. The function is asked again when a suspended run
     * resumes, and may block.
     *
     * @param chooser returns what {@link #tools} takes, and a {@link ToolDefinition} for each tool
     *     that a client runs
     */
    public Builder toolsForTurn(Function<TurnContext, ? extends Collection<?>> chooser) {
      toolsForTurn = requireNonNull(chooser, "chooser");
      chooseToolsForEachTurn();
      return this;
    }

    /** Bounds each prompt before the advisors get it. The default is the whole conversation. */
    public Builder promptWindow(PromptWindow<Message> bound) {
      window = requireNonNull(bound, "bound");
      return this;
    }

    /**
     * Sets whether a round's calls run side by side. By default a model's do, and a client's run in
     * their order, as in Spring AI.
     */
    public Builder parallelTools(boolean parallel) {
      parallelTools = parallel;
      return this;
    }

    /**
     * Sets whether each prompt holds the whole conversation, with its calls and results, whatever a
     * memory advisor would hold. The default is false.
     */
    public Builder wholeConversation(boolean whole) {
      wholeConversation = whole;
      return this;
    }

    /**
     * Sets whether all advisors that come after the memory advisors run around each round, where
     * they see calls and results and may set the tools' context. The default is false: each runs as
     * often as in Spring AI.
     */
    public Builder advisorsEachRound(boolean eachRound) {
      advisorsEachRound = eachRound;
      return this;
    }

    /**
     * Returns the agent. This lists the client's tools, but calls no model and no advisor.
     *
     * @throws TransportException if two tools share a name, an unknown tool needs approval, or an
     *     advisor fails every stream
     */
    public SpringAiAgent build() {
      ToolLoop<ChatResponse, Message> loop =
          buildLoop(
              SpringAiEvents.FOR_AGENT,
              new SpringAiMessages(),
              namesOf(Stream.concat(ToolSources.toolsOf(client).stream(), agentTools.stream())),
              namesOf(clientTools.stream()),
              window);
      return new SpringAiAgent(this, systemText(), loop);
    }

    @Override
    protected Builder self() {
      return this;
    }

    private static List<String> namesOf(Stream<ToolCallback> tools) {
      return tools.map(AgentTools::nameOf).toList();
    }
  }
}
