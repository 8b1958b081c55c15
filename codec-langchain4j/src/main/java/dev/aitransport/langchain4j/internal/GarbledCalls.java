package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ToolCall;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import java.util.Collection;

/**
 * Mends the calls that an AiService takes from its client's final message, where a name or
 * arguments that a server sent twice have run together.
 */
final class GarbledCalls {
  private GarbledCalls() {}

  static ChatMessage mend(ChatMessage message, Collection<String> tools) {
    if (!(message instanceof AiMessage ai) || !ai.hasToolExecutionRequests()) {
      return message;
    }
    return ai.toBuilder()
        .toolExecutionRequests(
            ai.toolExecutionRequests().stream().map(call -> mend(call, tools)).toList())
        .build();
  }

  /** Arguments that cannot be mended become {}, since providers refuse them in a prompt. */
  static ToolExecutionRequest mend(ToolExecutionRequest request, Collection<String> tools) {
    ToolCall call = LangChain4jMessages.toCall(request);
    ToolExecutionRequest.Builder mended = request.toBuilder();
    if (!call.name().isEmpty() && !tools.contains(call.name())) {
      tools.stream()
          .filter(tool -> call.name().replace(tool, "").isEmpty())
          .findFirst()
          .ifPresent(mended::name);
    }
    if (!JsonTrees.parse(call.arguments()).isObject()) {
      mended.arguments(call.input().isObject() ? call.input().toString() : "{}");
    }
    return mended.build();
  }
}
