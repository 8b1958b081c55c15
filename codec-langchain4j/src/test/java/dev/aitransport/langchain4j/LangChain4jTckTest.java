package dev.aitransport.langchain4j;

import dev.aitransport.tck.Capability;
import dev.aitransport.tck.CodecTck;
import dev.aitransport.tck.Content;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Step;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIInput;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ImageContent;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteResponse;
import dev.langchain4j.model.chat.response.CompleteToolCall;
import dev.langchain4j.model.chat.response.PartialResponse;
import dev.langchain4j.model.chat.response.PartialThinking;
import dev.langchain4j.model.chat.response.PartialToolCall;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.model.output.FinishReason;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** The codec's rules, for the bare events that a LangChain4j model streams. */
public class LangChain4jTckTest extends CodecTck<UIInput, ChatModelStreamingEvent, ChatMessage> {
  @Override
  public String name() {
    return "langchain4j";
  }

  @Override
  public LangChain4jCodec codec() {
    return LangChain4jCodec.create();
  }

  @Override
  public Set<Capability> capabilities() {
    return Set.of(
        Capability.REASONING,
        Capability.TOOL_CALLS,
        Capability.TOOL_RESULTS,
        Capability.PARALLEL_TOOL_CALLS);
  }

  @Override
  public List<ChatModelStreamingEvent> outputsOf(Step step) {
    return switch (step.type()) {
      case TEXT_DELTA -> List.of(new PartialResponse(step.delta()));
      case REASONING_DELTA -> List.of(new PartialThinking(step.delta()));
      case TOOL_DELTA ->
          List.of(
              PartialToolCall.builder()
                  .index(step.index())
                  .id(step.id())
                  .name(step.toolName())
                  .partialArguments(step.delta())
                  .build());
      case TOOL_END -> List.of(new CompleteToolCall(step.index(), request(step)));
      case TOOL_RESULT ->
          List.of(
              RawStreamingEvent.of(
                  ToolExecutionResultMessage.from(step.id(), step.toolName(), step.text())));
      case APPROVAL_REQUEST ->
          List.of(RawStreamingEvent.of(new UIChunk.ToolApprovalRequest(step.id(), "approval")));
      case ROUND_END, FINISH -> List.of(response(step));
      default -> List.of();
    };
  }

  private static ToolExecutionRequest request(Step call) {
    return ToolExecutionRequest.builder()
        .id(call.id())
        .name(call.toolName())
        .arguments(call.text())
        .build();
  }

  private static CompleteResponse response(Step step) {
    List<ToolExecutionRequest> calls =
        step.roundCalls().stream().map(LangChain4jTckTest::request).toList();
    return new CompleteResponse(
        ChatResponse.builder()
            .aiMessage(
                AiMessage.builder()
                    .text(step.roundText())
                    .thinking(step.roundReasoning())
                    .toolExecutionRequests(calls)
                    .build())
            .finishReason(calls.isEmpty() ? FinishReason.STOP : FinishReason.TOOL_EXECUTION)
            .build());
  }

  @Override
  public void read(ChatMessage message, Content content) {
    if (message instanceof AiMessage ai) {
      content.reasoning(ai.thinking());
      content.text(ai.text());
      for (ToolExecutionRequest call : ai.toolExecutionRequests()) {
        content.toolCall(
            call.id(), call.name(), call.arguments().isEmpty() ? null : call.arguments());
      }
    } else if (message instanceof ToolExecutionResultMessage result) {
      content.toolResult(result.id(), result.text());
    } else if (message instanceof UserMessage user) {
      for (var part : user.contents()) {
        if (part instanceof TextContent text) {
          content.text(text.text());
        } else if (part instanceof ImageContent image) {
          content.attachment(image.image().url().toString());
        }
      }
    }
  }

  @Override
  public Arbitrary<ChatMessage> userMessages() {
    return Combinators.combine(Reply.texts(), Arbitraries.of(true, false))
        .as(
            (text, withImage) ->
                withImage
                    ? UserMessage.from(
                        TextContent.from(text), ImageContent.from("https://example.com/a.png"))
                    : UserMessage.from(text));
  }
}
