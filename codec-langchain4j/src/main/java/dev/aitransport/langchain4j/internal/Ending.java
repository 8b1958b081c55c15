package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.FinishReasons;
import dev.aitransport.vercel.UIChunk;
import dev.langchain4j.http.client.sse.ServerSentEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteResponse;
import dev.langchain4j.model.output.FinishReason;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one answer ended.
 *
 * @param reason null if it was cut short
 * @param refusal what the model said in refusing, or the empty string
 */
record Ending(UIChunk.@Nullable FinishReason reason, String refusal) {
  /** A response whose stream was watched. */
  static final class Watched extends CompleteResponse {
    private final StreamEnding stream;

    Watched(ChatResponse response, StreamEnding stream) {
      super(response);
      this.stream = stream;
    }
  }

  static Ending of(CompleteResponse event) {
    ChatResponse response = event.chatResponse();
    UIChunk.FinishReason reported = toReason(response.finishReason());
    StreamEnding stream = event instanceof Watched watched ? watched.stream : replayed(response);
    if (stream == null) {
      return new Ending(reported, "");
    }
    boolean filtered = reported == UIChunk.FinishReason.CONTENT_FILTER;
    return new Ending(filtered ? reported : FinishReasons.of(stream.reason()), stream.refusal());
  }

  /** Returns whether the model means the answer's calls to be run. */
  boolean allowsCalls() {
    return FinishReasons.allowsCalls(reason);
  }

  /** Three of the clients keep most of a stream's events in the response's metadata. */
  private static @Nullable StreamEnding replayed(ChatResponse response) {
    ClientKind kind = ClientKind.of(response.metadata()).orElse(null);
    if (kind == null) {
      return null;
    }
    StreamEnding stream = new StreamEnding(kind);
    try {
      Method events = response.metadata().getClass().getMethod("rawServerSentEvents");
      if (events.invoke(response.metadata()) instanceof List<?> kept) {
        kept.forEach(event -> stream.read(((ServerSentEvent) event).data()));
      }
    } catch (ReflectiveOperationException changed) {
      return null;
    }
    return stream.reason() == null ? null : stream;
  }

  private static UIChunk.@Nullable FinishReason toReason(@Nullable FinishReason reason) {
    if (reason == null) {
      return null;
    }
    return switch (reason) {
      case STOP -> UIChunk.FinishReason.STOP;
      case LENGTH -> UIChunk.FinishReason.LENGTH;
      case CONTENT_FILTER -> UIChunk.FinishReason.CONTENT_FILTER;
      case TOOL_EXECUTION -> UIChunk.FinishReason.TOOL_CALLS;
      default -> UIChunk.FinishReason.OTHER;
    };
  }
}
