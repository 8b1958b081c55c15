package dev.aitransport.springai;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.Toolbox;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.springai.internal.AgentTools;
import dev.aitransport.springai.internal.BlockingThreads;
import dev.aitransport.springai.internal.ClientChain;
import dev.aitransport.springai.internal.ModelStreams;
import dev.aitransport.springai.internal.SpringAiEvents;
import dev.aitransport.springai.internal.SpringAiMessages;
import dev.aitransport.springai.internal.SpringAiVersion;
import dev.aitransport.vercel.tools.AgentBuilder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.support.ToolCallbacks;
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
  private final ChatClient client;
  private final @Nullable String system;
  private final List<ToolCallback> tools;
  private final ToolLoop<ChatResponse, Message> loop;

  private SpringAiAgent(
      ChatClient client,
      @Nullable String system,
      List<ToolCallback> tools,
      ToolLoop<ChatResponse, Message> loop) {
    this.client = client;
    this.system = system;
    this.tools = tools;
    this.loop = loop;
  }

  /** Starts an agent on a model, with the options and tools that the model has. */
  public static Builder builder(ChatModel model) {
    return new Builder(ChatClient.create(model));
  }

  /** Starts an agent on a client, with its system message, options, tools and advisors. */
  public static Builder builder(ChatClient client) {
    return new Builder(requireNonNull(client, "client"));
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
   * @param customizer adds a tool context, advisor parameters, options or tools to the request
   */
  public Flow.Publisher<ChatResponse> reply(
      List<Message> prompt, Consumer<ChatClient.ChatClientRequestSpec> customizer) {
    TurnContext turn = TurnContext.of(prompt);
    List<Message> messages = List.copyOf(prompt);
    Require.that(!messages.isEmpty(), "The prompt is empty; pass the turn's messages");
    // Listing a provider's tools may block, so the request is built off the caller's thread.
    return JdkFlowAdapter.publisherToFlowPublisher(
        Flux.defer(() -> stream(turn, messages, customizer))
            .subscribeOn(BlockingThreads.SHARED, false));
  }

  private Flux<ChatResponse> stream(
      TurnContext turn,
      List<Message> messages,
      Consumer<ChatClient.ChatClientRequestSpec> customizer) {
    ChatClient.ChatClientRequestSpec request = client.prompt().messages(messages);
    if (system != null) {
      request.system(system);
    }
    customizer.accept(request);
    return request
        .advisors(new ClientChain.TakeOver((built, chain) -> runLoop(turn, built, chain)))
        .stream()
        .chatResponse();
  }

  private Flux<ChatResponse> runLoop(
      TurnContext turn, ChatClientRequest request, ClientChain chain) {
    ModelStreams rounds = new ModelStreams(request, chain, tools);
    // The context is carried over by hand, so that each round is traced under the reply.
    return Flux.deferContextual(
        context ->
            JdkFlowAdapter.flowPublisherToFlux(
                loop.reply(
                    turn.attachTo(request.prompt().getInstructions()),
                    unused ->
                        new ModelClient<>() {
                          @Override
                          public Flow.Publisher<ChatResponse> stream(List<Message> prompt) {
                            return JdkFlowAdapter.publisherToFlowPublisher(
                                rounds.stream(prompt).contextWrite(context));
                          }

                          @Override
                          public Toolbox tools() {
                            return rounds.toolbox();
                          }
                        })));
  }

  /** Collects an agent's tools and options. {@code system} replaces a client's system message. */
  public static final class Builder extends AgentBuilder<Builder> {
    private final ChatClient client;
    private final List<ToolCallback> agentTools = new ArrayList<>();
    private final List<ToolCallback> clientTools = new ArrayList<>();

    private Builder(ChatClient client) {
      this.client = client;
    }

    /**
     * Adds tools that run on the agent, beside those of the model or client.
     *
     * @param tools objects with {@code @Tool} methods, {@link ToolCallback}s or {@link
     *     ToolCallbackProvider}s
     */
    public Builder tools(Object... tools) {
      for (Object tool : tools) {
        if (tool instanceof ToolCallback callback) {
          agentTools.add(callback);
        } else if (tool instanceof ToolCallbackProvider provider) {
          Collections.addAll(agentTools, provider.getToolCallbacks());
        } else {
          Collections.addAll(agentTools, annotatedMethodsOf(tool));
        }
      }
      return this;
    }

    /** Adds tools that a client runs. A call suspends the run until its result arrives. */
    public Builder clientTools(ToolDefinition... definitions) {
      Stream.of(definitions).map(AgentTools.ClientTool::new).forEach(clientTools::add);
      return this;
    }

    /**
     * Returns the agent. This lists the client's tools, but calls no model and no advisor.
     *
     * @throws TransportException if two tools share a name, or an unknown tool needs approval
     */
    public SpringAiAgent build() {
      ToolLoop<ChatResponse, Message> loop =
          buildLoop(
              SpringAiEvents.FOR_AGENT,
              new SpringAiMessages(),
              namesOf(Stream.concat(toolsOfClient().stream(), agentTools.stream())),
              namesOf(clientTools.stream()),
              PromptWindow.unbounded());
      List<ToolCallback> added = Stream.concat(agentTools.stream(), clientTools.stream()).toList();
      return new SpringAiAgent(client, systemText(), added, loop);
    }

    @Override
    protected Builder self() {
      return this;
    }

    /** A client shows its tools only to an advisor. */
    private List<ToolCallback> toolsOfClient() {
      List<ToolCallback> found = new ArrayList<>();
      StreamAdvisor inspector =
          new ClientChain.TakeOver(
              (request, chain) -> {
                ChatOptions options = request.prompt().getOptions();
                found.addAll(
                    SpringAiVersion.toolsOf(
                        SpringAiVersion.offering(List.of(), options, chain.model())));
                return Flux.empty();
              });
      try {
        client.prompt("Which tools?").advisors(inspector).stream()
            .chatResponse()
            .then()
            .toFuture()
            .join();
      } catch (CompletionException failed) {
        throw failed.getCause() instanceof RuntimeException cause ? cause : failed;
      }
      return found;
    }

    private static ToolCallback[] annotatedMethodsOf(Object tools) {
      try {
        return ToolCallbacks.from(tools);
      } catch (IllegalArgumentException | IllegalStateException unusable) {
        throw new TransportException(
            TransportException.INVALID_ARGUMENT,
            tools.getClass().getName() + " gives no usable tools: " + unusable.getMessage(),
            unusable);
      }
    }

    private static List<String> namesOf(Stream<ToolCallback> tools) {
      return tools.map(AgentTools::nameOf).toList();
    }
  }
}
