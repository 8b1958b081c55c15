package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Toolbox;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.execution.ToolExecutionException;

/** The tools of one reply, as the model was last offered them. Advisors may change the offer. */
public final class AgentTools implements Toolbox {
  private static final System.Logger LOG = System.getLogger(AgentTools.class.getName());

  private final Map<String, ToolCallback> byName = new ConcurrentHashMap<>();
  private volatile List<String> clientTools = List.of();
  private volatile Map<String, Object> context = Map.of();
  private volatile @Nullable String directAnswer;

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
    ToolCallback tool = requireNonNull(byName.get(call.name()));
    try {
      String result = tool.call(call.arguments(), new ToolContext(new HashMap<>(context)));
      // Spring AI writes every result as JSON, so a string comes in quotes.
      return ToolResult.ofJson(call, Objects.requireNonNullElse(result, ""));
    } catch (RuntimeException failure) {
      String mistake = ToolMistakes.explain(tool.getToolDefinition(), call, failure);
      if (mistake != null) {
        LOG.log(
            System.Logger.Level.DEBUG, "The model's call of " + call.name() + " failed", failure);
        return ToolResult.failure(call, mistake);
      }
      throw failure instanceof ToolExecutionException && failure.getCause() instanceof Exception own
          ? own
          : failure;
    }
  }

  /** Direct results do not end the reply here, since they are still to be shown as its text. */
  @Override
  public boolean endsReply(List<ToolResult> results) {
    directAnswer =
        !results.isEmpty() && results.stream().allMatch(this::returnsDirectly)
            ? results.stream().map(ToolResult::text).collect(Collectors.joining("\n"))
            : null;
    return false;
  }

  /** Returns the answer if the last round had good results of {@code returnDirect} tools alone. */
  @Nullable String directAnswer() {
    return directAnswer;
  }

  private boolean returnsDirectly(ToolResult result) {
    ToolCallback tool = byName.get(result.name());
    return !result.failed() && tool != null && tool.getToolMetadata().returnDirect();
  }
}
