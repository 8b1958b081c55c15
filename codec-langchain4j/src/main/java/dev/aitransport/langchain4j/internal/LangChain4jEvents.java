package dev.aitransport.langchain4j.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.EventMapper;
import dev.aitransport.kit.ReplySink;
import dev.aitransport.kit.ReplySoFar;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Usage;
import dev.aitransport.spi.Terminal;
import dev.aitransport.vercel.UIChunk;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteResponse;
import dev.langchain4j.model.chat.response.PartialToolCall;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.model.output.FinishReason;
import dev.langchain4j.model.output.TokenUsage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Converts LangChain4j's streaming events. */
public final class LangChain4jEvents implements EventMapper<ChatModelStreamingEvent> {
  public static final LangChain4jEvents MAPPER = new LangChain4jEvents();

  private LangChain4jEvents() {}

  @Override
  public Consumer<ChatModelStreamingEvent> reader(ReplySink sink) {
    return new EventReader(sink);
  }

  @Override
  public Terminal terminalOf(ChatModelStreamingEvent bare) {
    if (!(bare instanceof CompleteResponse complete)) {
      return Terminal.NONE;
    }
    Ending ending = Ending.of(complete);
    if (ending.reason() == null || ending.reason() == UIChunk.FinishReason.ERROR) {
      return Terminal.ERROR;
    }
    return complete.chatResponse().aiMessage().hasToolExecutionRequests() && ending.allowsCalls()
        ? Terminal.SUSPEND
        : Terminal.COMPLETE;
  }

  @Override
  public @Nullable UIChunk chunkOf(ChatModelStreamingEvent event) {
    // Testing for a final class is much cheaper than for an interface, and most events are text.
    if (event instanceof ChunkEvent.Text text) {
      return text.chunk();
    }
    if (event instanceof ChunkEvent carrier) {
      return carrier.chunk();
    }
    return event instanceof RawStreamingEvent raw && raw.rawEvent() instanceof UIChunk chunk
        ? chunk
        : null;
  }

  @Override
  public ChatModelStreamingEvent toEvent(UIChunk chunk, ReplySoFar reply) {
    if (chunk instanceof UIChunk.TextDelta text && !text.delta().isEmpty()) {
      return new ChunkEvent.Text(text);
    }
    if (chunk instanceof UIChunk.ReasoningDelta reasoning && !reasoning.delta().isEmpty()) {
      return new ChunkEvent.Thinking(reasoning);
    }
    if (chunk instanceof UIChunk.ToolInputDelta piece) {
      return partialCall(piece, reply);
    }
    if (chunk instanceof UIChunk.ToolInputAvailable call) {
      String arguments = call.input() == null ? "{}" : call.input().toString();
      return new ChunkEvent.Call(
          chunk,
          reply.indexOf(call.toolCallId()),
          LangChain4jMessages.toRequest(
              new ToolCall(call.toolCallId(), call.toolName(), arguments)));
    }
    if (chunk instanceof UIChunk.ToolOutputAvailable result
        && !Boolean.TRUE.equals(result.preliminary())) {
      return result(chunk, result.toolCallId(), result.output(), reply);
    }
    if (chunk instanceof UIChunk.ToolOutputError error) {
      return result(chunk, error.toolCallId(), TextNode.valueOf(error.errorText()), reply);
    }
    return chunk instanceof UIChunk.Finish finish
        ? new ChunkEvent.Response(chunk, response(finish, reply))
        : new ChunkEvent.Raw(chunk, chunk);
  }

  private static ChatModelStreamingEvent partialCall(
      UIChunk.ToolInputDelta piece, ReplySoFar reply) {
    String name = reply.toolNameOf(piece.toolCallId());
    if (name.isBlank() || piece.inputTextDelta().isEmpty()) {
      return new ChunkEvent.Raw(piece, piece);
    }
    return new ChunkEvent.CallPiece(
        piece,
        PartialToolCall.builder()
            .index(reply.indexOf(piece.toolCallId()))
            .id(piece.toolCallId())
            .name(name)
            .partialArguments(piece.inputTextDelta()));
  }

  private static ChatModelStreamingEvent result(
      UIChunk chunk, String callId, JsonNode output, ReplySoFar reply) {
    boolean failed = chunk instanceof UIChunk.ToolOutputError;
    return new ChunkEvent.Raw(
        chunk,
        LangChain4jMessages.toMessage(
            new ToolResult(callId, reply.toolNameOf(callId), output, failed)));
  }

  private static ChatResponse response(UIChunk.Finish finish, ReplySoFar reply) {
    Usage usage = reply.usage();
    return ChatResponse.builder()
        .aiMessage(LangChain4jMessages.MAPPER.writeRound(reply.lastRound()))
        .modelName(reply.model())
        .tokenUsage(
            usage.equals(Usage.UNKNOWN)
                ? null
                : new TokenUsage(usage.inputTokens(), usage.outputTokens(), usage.totalTokens()))
        .finishReason(toReason(finish.finishReason()))
        .build();
  }

  private static @Nullable FinishReason toReason(UIChunk.@Nullable FinishReason reason) {
    return switch (reason == null ? UIChunk.FinishReason.STOP : reason) {
      case STOP -> FinishReason.STOP;
      case LENGTH -> FinishReason.LENGTH;
      case CONTENT_FILTER -> FinishReason.CONTENT_FILTER;
      case TOOL_CALLS -> FinishReason.TOOL_EXECUTION;
      case OTHER -> FinishReason.OTHER;
      case ERROR -> null;
    };
  }
}
