package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.PushPublisher;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.ToolResult;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.exception.ToolExecutionException;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.tool.ToolExecution;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Publishes all the rounds of an AiService's {@link TokenStream}. */
final class ServiceStream {
  private final PushPublisher.Emitter<ChatModelStreamingEvent> out;
  private final CallbackPublisher callbacks;
  private final ToolLoop.Relay relay;

  ServiceStream(
      PushPublisher.Emitter<ChatModelStreamingEvent> out,
      CallbackPublisher callbacks,
      ToolLoop.Relay relay) {
    this.out = out;
    this.callbacks = callbacks;
    this.relay = relay;
  }

  void start(TokenStream stream) {
    TokenStream heard =
        stream
            .onRetrieved(found -> found.forEach(this::emitRaw))
            .onPartialResponseWithContext(callbacks::onPartialResponse)
            .onPartialThinkingWithContext(callbacks::onPartialThinking)
            .onPartialToolCallWithContext(callbacks::onPartialToolCall)
            .onIntermediateResponse(this::beforeTools)
            .beforeToolExecution(execution -> stopIfClosed())
            .onCompleteResponse(this::finish)
            .onError(callbacks::onError);
    stopIfClosed();
    heard.start();
  }

  private void beforeTools(ChatResponse round) {
    if (!Ending.of(callbacks.endRound(round)).allowsCalls()) {
      // The service would run the calls of an answer that was cut short or refused.
      out.complete();
    }
    stopIfClosed();
  }

  /** {@code told} is what may be published about a failure, if that is known already. */
  void afterTool(ToolExecution execution, @Nullable String told) {
    ToolCall call = LangChain4jMessages.toCall(execution.request());
    List<Content> contents = execution.resultContents();
    ToolResult result;
    if (!execution.hasFailed()) {
      result = ToolResult.of(call, LangChain4jMessages.toOutput(contents));
    } else if (told != null) {
      result = ToolResult.failure(call, told);
    } else {
      Exception failure = new ToolExecutionException(Contents.textOf(contents));
      result = ToolResult.failure(call, relay.describe(call.name(), failure));
    }
    emitRaw(new EventReader.Executed(call, result));
    stopIfClosed();
  }

  private void finish(ChatResponse response) {
    // After a tool that returns immediately, the last round is reported a second time.
    if (!response.aiMessage().hasToolExecutionRequests()) {
      callbacks.endRound(response);
    }
    if (response.tokenUsage() != null) {
      emitRaw(new EventReader.TotalUsage(response.tokenUsage()));
    }
    out.complete();
  }

  private void emitRaw(Object event) {
    out.emit(RawStreamingEvent.of(event));
  }

  /** Between two rounds, only an exception from a callback stops a service. */
  private void stopIfClosed() {
    if (out.isClosed()) {
      throw new CancellationException("The reply is over");
    }
  }
}
