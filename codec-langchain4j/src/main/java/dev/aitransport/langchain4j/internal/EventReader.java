package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ReplySink;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Usage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteResponse;
import dev.langchain4j.model.chat.response.CompleteToolCall;
import dev.langchain4j.model.chat.response.PartialResponse;
import dev.langchain4j.model.chat.response.PartialThinking;
import dev.langchain4j.model.chat.response.PartialToolCall;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.model.output.TokenUsage;
import java.util.function.Consumer;

/** Tells a sink what the events of one model stream mean. Unknown events are skipped. */
final class EventReader implements Consumer<ChatModelStreamingEvent> {
  private final ReplySink sink;
  private int sources;

  /** A call that an AiService has run. */
  record Executed(ToolCall call, ToolResult result) {}

  /** An answer whose ending is known already. */
  record Ended(ChatResponse response, Ending ending) {}

  /** Reasoning that no guardrail has seen. */
  record PrivateReasoning(String text) {}

  /** The tokens of all of an AiService's rounds. */
  record TotalUsage(TokenUsage usage) {}

  EventReader(ReplySink sink) {
    this.sink = sink;
  }

  @Override
  public void accept(ChatModelStreamingEvent event) {
    if (event instanceof PartialResponse text) {
      sink.text(text.text());
    } else if (event instanceof PartialThinking thinking) {
      sink.reasoning(thinking.text());
    } else if (event instanceof PartialToolCall piece) {
      sink.callDelta(
          piece.index(), ToolCall.of(piece.id(), piece.name(), piece.partialArguments()));
    } else if (event instanceof CompleteToolCall call) {
      sink.call(call.index(), LangChain4jMessages.toCall(call.toolExecutionRequest()));
    } else if (event instanceof CompleteResponse complete) {
      endRound(complete.chatResponse(), Ending.of(complete));
    } else if (event instanceof RawStreamingEvent raw) {
      readRaw(raw.rawEvent());
    }
  }

  private void readRaw(Object raw) {
    if (raw instanceof Executed executed) {
      sink.result(executed.call(), executed.result());
    } else if (raw instanceof ToolExecutionResultMessage message) {
      ToolResult result = LangChain4jMessages.toResult(message);
      sink.result(new ToolCall(result.id(), result.name(), ""), result);
    } else if (raw instanceof dev.langchain4j.rag.content.Content retrieved) {
      sink.item(Sources.of(retrieved.textSegment(), ++sources));
    } else if (raw instanceof Ended ended) {
      endRound(ended.response(), ended.ending());
    } else if (raw instanceof PrivateReasoning reasoning) {
      sink.privateReasoning(reasoning.text());
    } else if (raw instanceof Ending withoutResponse) {
      sink.endRound(withoutResponse.reason());
    } else if (raw instanceof TotalUsage total) {
      sink.totalUsage(toUsage(total.usage()));
    }
  }

  private void endRound(ChatResponse response, Ending ending) {
    sink.summary(LangChain4jMessages.MAPPER.readRound(response.aiMessage()));
    sink.text(ending.refusal());
    if (response.modelName() != null) {
      sink.model(response.modelName());
    }
    if (response.tokenUsage() != null) {
      sink.usage(toUsage(response.tokenUsage()));
    }
    sink.endRound(ending.reason());
  }

  private static Usage toUsage(TokenUsage usage) {
    return new Usage(usage.inputTokenCount(), usage.outputTokenCount(), usage.totalTokenCount());
  }
}
