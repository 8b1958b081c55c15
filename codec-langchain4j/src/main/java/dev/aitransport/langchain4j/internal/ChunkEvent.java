package dev.aitransport.langchain4j.internal;

import dev.aitransport.vercel.UIChunk;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteResponse;
import dev.langchain4j.model.chat.response.CompleteToolCall;
import dev.langchain4j.model.chat.response.PartialResponse;
import dev.langchain4j.model.chat.response.PartialThinking;
import dev.langchain4j.model.chat.response.PartialToolCall;
import dev.langchain4j.model.chat.response.RawStreamingEvent;

/**
 * A LangChain4j event that remembers the chunk it stands for, since the framework's events have no
 * place for part ids or metadata.
 */
interface ChunkEvent {
  UIChunk chunk();

  record Raw(UIChunk chunk, Object rawEvent) implements ChunkEvent, RawStreamingEvent {}

  final class Text extends PartialResponse implements ChunkEvent {
    private final UIChunk chunk;

    Text(UIChunk.TextDelta chunk) {
      super(chunk.delta());
      this.chunk = chunk;
    }

    @Override
    public UIChunk chunk() {
      return chunk;
    }
  }

  final class Thinking extends PartialThinking implements ChunkEvent {
    private final UIChunk chunk;

    Thinking(UIChunk.ReasoningDelta chunk) {
      super(chunk.delta());
      this.chunk = chunk;
    }

    @Override
    public UIChunk chunk() {
      return chunk;
    }
  }

  final class CallPiece extends PartialToolCall implements ChunkEvent {
    private final UIChunk chunk;

    CallPiece(UIChunk chunk, PartialToolCall.Builder piece) {
      super(piece);
      this.chunk = chunk;
    }

    @Override
    public UIChunk chunk() {
      return chunk;
    }
  }

  final class Call extends CompleteToolCall implements ChunkEvent {
    private final UIChunk chunk;

    Call(UIChunk chunk, int index, ToolExecutionRequest request) {
      super(index, request);
      this.chunk = chunk;
    }

    @Override
    public UIChunk chunk() {
      return chunk;
    }
  }

  final class Response extends CompleteResponse implements ChunkEvent {
    private final UIChunk chunk;

    Response(UIChunk chunk, ChatResponse response) {
      super(response);
      this.chunk = chunk;
    }

    @Override
    public UIChunk chunk() {
      return chunk;
    }
  }
}
