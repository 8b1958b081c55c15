package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Toolbox;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.execution.ToolExecutionException;

/** The tools of one reply, as the model was last offered them. Advisors may change the offer. */
public final class AgentTools implements Toolbox {
  private volatile List<String> clientTools = List.of();
  private final Map<String, ToolCallback> byName = new ConcurrentHashMap<>();
  private volatile Map<String, Object> context = Map.of();

  /** Offers the model a tool that the agent never runs. */
  public record ClientTool(ToolDefinition definition) implements ToolCallback {
    @Override
    public ToolDefinition getToolDefinition() {
      return definition;
    }

    @Override
    public String call(String arguments) {
      throw new IllegalStateException("The tool " + definition.name() + " runs on the client");
    }
  }

  public static String nameOf(ToolCallback tool) {
    return tool.getToolDefinition().name();
  }

  void update(@Nullable ChatOptions options) {
    byName.clear();
    SpringAiVersion.toolsOf(options).stream()
        .filter(tool -> !(tool instanceof ClientTool))
        .forEach(tool -> byName.put(nameOf(tool), tool));
    clientTools =
        SpringAiVersion.toolsOf(options).stream()
            .filter(ClientTool.class::isInstance)
            .map(AgentTools::nameOf)
            .toList();
    context = SpringAiVersion.toolContextOf(options);
  }

  @Override
  public List<String> agentTools() {
    return List.copyOf(byName.keySet());
  }

  @Override
  public List<String> clientTools() {
    return clientTools;
  }

  @Override
  public ToolResult run(ToolCall call) throws Exception {
    String result;
    try {
      ToolCallback tool = requireNonNull(byName.get(call.name()));
      result = tool.call(call.arguments(), new ToolContext(new HashMap<>(context)));
    } catch (ToolExecutionException wrapper) {
      throw wrapper.getCause() instanceof Exception thrown ? thrown : wrapper;
    }
    String text = Objects.requireNonNullElse(result, "");
    // Spring AI writes every result as JSON, so a string comes in quotes.
    return ToolResult.ofJson(call, text);
  }

  /** Returns the answer if the prompt ends in good results of {@code returnDirect} tools alone. */
  Optional<String> directAnswer(List<Message> prompt) {
    if (!(prompt.get(prompt.size() - 1) instanceof ToolResponseMessage last)) {
      return Optional.empty();
    }
    List<ToolResult> results = new SpringAiMessages().readResults(last);
    return results.stream().allMatch(this::returnsDirectly)
        ? Optional.of(results.stream().map(ToolResult::text).collect(Collectors.joining("\n")))
        : Optional.empty();
  }

  private boolean returnsDirectly(ToolResult result) {
    ToolCallback tool = byName.get(result.name());
    return !result.failed() && tool != null && tool.getToolMetadata().returnDirect();
  }
}
