package dev.aitransport.examples.openai;

import static java.util.Objects.requireNonNull;

import com.openai.core.JsonValue;
import com.openai.models.chat.completions.ChatCompletionAssistantMessageParam;
import com.openai.models.chat.completions.ChatCompletionMessageFunctionToolCall;
import com.openai.models.chat.completions.ChatCompletionMessageParam;
import com.openai.models.chat.completions.ChatCompletionToolMessageParam;
import com.openai.models.chat.completions.ChatCompletionUserMessageParam;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.vercel.UIMessage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Converts OpenAI's messages, as far as they are text. */
final class OpenAiMessages implements MessageMapper<ChatCompletionMessageParam> {
  /** OpenAI's tool message has no place for a name or a failure, so the result rides along. */
  private static final String RESULT = "aitransport.result";

  @Override
  public Kind kindOf(ChatCompletionMessageParam message) {
    if (message.isUser() || message.isAssistant()) {
      return message.isUser() ? Kind.USER : Kind.ROUND;
    }
    return message.isTool() ? Kind.RESULTS : Kind.OTHER;
  }

  @Override
  public UIMessage readUser(ChatCompletionMessageParam message) {
    return UIMessage.user(message.asUser().content().asText());
  }

  @Override
  public ChatCompletionMessageParam writeUser(UIMessage message) {
    var user = ChatCompletionUserMessageParam.builder().content(message.text());
    return ChatCompletionMessageParam.ofUser(user.build());
  }

  @Override
  public Round readRound(ChatCompletionMessageParam message) {
    var answer = message.asAssistant();
    List<ToolCall> calls =
        answer.toolCalls().orElse(List.of()).stream()
            .map(call -> call.asFunction())
            .map(
                call -> ToolCall.of(call.id(), call.function().name(), call.function().arguments()))
            .toList();
    Map<String, Object> attributes = new HashMap<>();
    answer._additionalProperties().forEach((k, v) -> attributes.put(k, v.convert(Object.class)));
    String text = answer.content().flatMap(content -> content.text()).orElse("");
    return new Round(text, "", null, calls, List.of(), attributes);
  }

  @Override
  public ChatCompletionMessageParam writeRound(Round round) {
    var answer = ChatCompletionAssistantMessageParam.builder().content(round.text());
    for (ToolCall call : round.calls()) {
      var function = ChatCompletionMessageFunctionToolCall.Function.builder();
      function.name(call.name()).arguments(call.arguments());
      var written = ChatCompletionMessageFunctionToolCall.builder().id(call.id());
      answer.addToolCall(written.function(function.build()).build());
    }
    round.attributes().forEach((k, v) -> answer.putAdditionalProperty(k, JsonValue.from(v)));
    return ChatCompletionMessageParam.ofAssistant(answer.build());
  }

  @Override
  public List<ToolResult> readResults(ChatCompletionMessageParam message) {
    JsonValue result = requireNonNull(message.asTool()._additionalProperties().get(RESULT));
    return List.of(JsonValues.read(result, ToolResult.class));
  }

  @Override
  public List<ChatCompletionMessageParam> writeResults(List<ToolResult> results) {
    return results.stream()
        .map(result -> toMessage(result, Map.of(RESULT, JsonValues.of(result))))
        .toList();
  }

  /** Returns a message as OpenAI takes it. The loop has taken its own attributes off answers. */
  ChatCompletionMessageParam toSend(ChatCompletionMessageParam message) {
    return message.isTool() ? toMessage(readResults(message).get(0), Map.of()) : message;
  }

  private static ChatCompletionMessageParam toMessage(
      ToolResult result, Map<String, JsonValue> more) {
    var tool = ChatCompletionToolMessageParam.builder().toolCallId(result.id());
    return ChatCompletionMessageParam.ofTool(
        tool.content(result.text()).additionalProperties(more).build());
  }
}
