package dev.aitransport.springai.internal;

import dev.aitransport.kit.TurnContext;
import dev.aitransport.springai.SpringAiAgent;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.metadata.ToolMetadata;

/** A tool as a manager gets it for one call, to learn whether it ran and what it threw. */
final class WatchedTool implements ToolCallback {
  private final ToolCallback tool;
  private final TurnContext turn;
  private volatile boolean ran;
  private volatile @Nullable RuntimeException failure;

  WatchedTool(ToolCallback tool, TurnContext turn) {
    this.tool = tool;
    this.turn = turn;
  }

  @Override
  public ToolDefinition getToolDefinition() {
    return tool.getToolDefinition();
  }

  @Override
  public ToolMetadata getToolMetadata() {
    return tool.getToolMetadata();
  }

  @Override
  public String call(String arguments) {
    return call(arguments, null);
  }

  @Override
  public String call(String arguments, @Nullable ToolContext context) {
    ran = true;
    failure = null;
    try {
      return tool.call(arguments, withTheTurn(context));
    } catch (RuntimeException thrown) {
      failure = thrown;
      throw thrown;
    }
  }

  /** An MCP tool sends its context to its server, which is not told who is asking. */
  private ToolContext withTheTurn(@Nullable ToolContext given) {
    Map<String, Object> values = new HashMap<>(given == null ? Map.of() : given.getContext());
    if (Fields.withDelegates(ToolCallback.class, tool).stream().noneMatch(WatchedTool::isOfMcp)) {
      values.putIfAbsent(
          SpringAiAgent.CONVERSATION,
          turn.isKnown() ? turn.sessionName() : ConversationIds.of(turn));
      if (turn.isKnown()) {
        turn.clientId().ifPresent(caller -> values.putIfAbsent(SpringAiAgent.CALLER, caller));
      }
    }
    return new ToolContext(values);
  }

  private static boolean isOfMcp(ToolCallback callback) {
    return SpringAiVersion.isAny(callback, Set.of("SyncMcpToolCallback", "AsyncMcpToolCallback"));
  }

  boolean ran() {
    return ran;
  }

  @Nullable RuntimeException failure() {
    return failure;
  }
}
