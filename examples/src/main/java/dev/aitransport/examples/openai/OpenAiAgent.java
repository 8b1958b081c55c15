package dev.aitransport.examples.openai;

import com.fasterxml.jackson.databind.JsonNode;
import com.openai.client.OpenAIClient;
import com.openai.errors.OpenAIServiceException;
import com.openai.models.FunctionDefinition;
import com.openai.models.chat.completions.ChatCompletionChunk;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.chat.completions.ChatCompletionFunctionTool;
import com.openai.models.chat.completions.ChatCompletionMessageParam;
import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.PushPublisher;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Toolbox;
import dev.aitransport.session.Responder;
import dev.aitransport.vercel.tools.AgentBuilder;
import dev.aitransport.vercel.tools.FrameworkCodec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Flow;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Builds a responder on OpenAI's client. It inherits approvals and the other shared options. */
public final class OpenAiAgent extends AgentBuilder<OpenAiAgent> {
  private static final OpenAiEvents EVENTS = new OpenAiEvents();
  private static final OpenAiMessages MESSAGES = new OpenAiMessages();

  /** OpenAI's chunks and messages on the wire. */
  public static final FrameworkCodec<ChatCompletionChunk, ChatCompletionMessageParam> CODEC =
      new FrameworkCodec<>(EVENTS, MESSAGES) {};

  private final OpenAIClient client;
  private final ChatCompletionCreateParams.Builder request = ChatCompletionCreateParams.builder();
  private final Map<String, Function<JsonNode, String>> tools = new LinkedHashMap<>();

  /** Starts an agent on one of this client's models. */
  public OpenAiAgent(OpenAIClient client, String model) {
    this.client = client;
    request.model(model).messages(List.of());
  }

  /** Adds a tool, which turns its arguments into a result. */
  public OpenAiAgent tool(FunctionDefinition definition, Function<JsonNode, String> tool) {
    request.addTool(ChatCompletionFunctionTool.builder().function(definition).build());
    tools.put(definition.name(), tool);
    return this;
  }

  /** Returns the responder, for {@code Agent.create} with {@link #CODEC}. */
  public Responder<ChatCompletionChunk, ChatCompletionMessageParam> build() {
    var loop =
        buildLoop(
            EVENTS, MESSAGES, List.copyOf(tools.keySet()), List.of(), PromptWindow.unbounded());
    var base = request.build().toBuilder();
    Optional.ofNullable(systemText()).ifPresent(base::addSystemMessage);
    Model model = new Model(client, base.build(), Map.copyOf(tools));
    return turn -> loop.reply(turn.messages(), context -> model);
  }

  @Override
  protected OpenAiAgent self() {
    return this;
  }

  private record Model(
      OpenAIClient client,
      ChatCompletionCreateParams base,
      Map<String, Function<JsonNode, String>> byName)
      implements ModelClient<ChatCompletionChunk, ChatCompletionMessageParam>, Toolbox {
    @Override
    public Flow.Publisher<ChatCompletionChunk> stream(List<ChatCompletionMessageParam> prompt) {
      var request = base.toBuilder();
      prompt.forEach(message -> request.addMessage(MESSAGES.toSend(message)));
      return PushPublisher.blocking(
          out -> {
            // OkHttp closes a response only on the thread that reads it.
            try (var answer = client.chat().completions().createStreaming(request.build())) {
              answer.stream().takeWhile(chunk -> !out.isClosed()).forEach(out::emit);
            }
          });
    }

    @Override
    public @Nullable Rejection rejectionOf(Throwable failure) {
      return failure instanceof OpenAIServiceException refused
          ? new Rejection(refused.statusCode(), refused.body().toString())
          : null;
    }

    @Override
    public Toolbox tools() {
      return this;
    }

    @Override
    public List<String> agentTools() {
      return List.copyOf(byName.keySet());
    }

    @Override
    public ToolResult run(ToolCall call) {
      String result = Objects.requireNonNull(byName.get(call.name())).apply(call.input());
      return ToolResult.of(call, ToolResult.outputOf(result));
    }
  }
}
