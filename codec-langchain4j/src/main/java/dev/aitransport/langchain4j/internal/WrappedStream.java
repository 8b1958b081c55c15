package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.PushPublisher;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.ToolResult;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.exception.ToolExecutionException;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.PartialResponse;
import dev.langchain4j.model.chat.response.PartialResponseContext;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.tool.ToolExecution;
import java.util.List;
import java.util.concurrent.CancellationException;

/** Publishes all the rounds of a {@link TokenStream} that shows nothing but its callbacks. */
final class WrappedStream {
  /** With it comes the model's first text, repeated after guardrails have accepted some other. */
  private static final String HANDLE_OF_REPEATS =
      "dev.langchain4j.service.CancellationUnsupportedStreamingHandle";

  private final PushPublisher.Emitter<ChatModelStreamingEvent> out;
  private final CallbackPublisher callbacks;
  private final ToolLoop<?, ?> loop;
  private volatile boolean roundHadText;

  WrappedStream(PushPublisher.Emitter<ChatModelStreamingEvent> out, ToolLoop<?, ?> loop) {
    this.out = out;
    this.callbacks = new CallbackPublisher(out);
    this.loop = loop;
  }

  void start(TokenStream stream) {
    TokenStream heard =
        stream
            .onRetrieved(found -> found.forEach(this::emitRaw))
            .onPartialResponseWithContext(this::onText)
            .onPartialThinkingWithContext(callbacks::onPartialThinking)
            .onPartialToolCallWithContext(callbacks::onPartialToolCall)
            .onIntermediateResponse(this::beforeTools)
            .beforeToolExecution(execution -> stopIfClosed())
            .onToolExecuted(this::afterTool)
            .onCompleteResponse(this::finish)
            .onError(callbacks::onError);
    stopIfClosed();
    heard.start();
  }

  private void onText(PartialResponse text, PartialResponseContext context) {
    roundHadText = true;
    if (!context.streamingHandle().getClass().getName().equals(HANDLE_OF_REPEATS)) {
      callbacks.onPartialResponse(text, context);
    }
  }

  /** Text that was not streamed has been held back for guardrails, which never see it. */
  private void beforeTools(ChatResponse round) {
    ChatResponse shown =
        roundHadText
            ? round
            : round.toBuilder().aiMessage(round.aiMessage().withText(null)).build();
    roundHadText = false;
    if (!Ending.of(callbacks.endRound(shown)).allowsCalls()) {
      // The service would run the calls of an answer that was cut short or refused.
      out.complete();
    }
    stopIfClosed();
  }

  private void afterTool(ToolExecution execution) {
    ToolCall call = LangChain4jMessages.toCall(execution.request());
    List<Content> contents = execution.resultContents();
    ToolResult result =
        execution.hasFailed()
            ? ToolResult.failure(
                call,
                loop.describe(call.name(), new ToolExecutionException(Contents.textOf(contents))))
            : ToolResult.of(call, LangChain4jMessages.toOutput(contents));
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
