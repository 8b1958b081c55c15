package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.PushPublisher;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.spi.internal.Require;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.exception.ToolExecutionException;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteResponse;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.model.output.FinishReason;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.tool.ToolExecution;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import java.util.function.Supplier;

/** Publishes all the rounds of an AiService's {@link TokenStream}. */
public final class ServiceStream {
  private final PushPublisher.Emitter<ChatModelStreamingEvent> out;
  private final ToolLoop.Relay loop;

  private ServiceStream(PushPublisher.Emitter<ChatModelStreamingEvent> out, ToolLoop.Relay loop) {
    this.out = out;
    this.loop = loop;
  }

  public static List<ChatMessage> checked(List<ChatMessage> prompt) {
    int last = prompt.size() - 1;
    Require.that(
        last >= 0 && prompt.get(last) instanceof UserMessage,
        "An AiService can only answer a prompt that ends in a user message;"
            + " to resume tool calls, use LangChain4jAgent.builder(model)");
    return prompt;
  }

  public static Flow.Publisher<ChatModelStreamingEvent> of(
      LangChain4jAgent.Service service,
      List<ChatMessage> prompt,
      Object memoryId,
      ToolLoop<?, ?> loop,
      ToolLoop.Relay relay) {
    int last = prompt.size() - 1;
    Supplier<TokenStream> call =
        () ->
            service.chat(memory(memoryId, prompt.subList(0, last)), (UserMessage) prompt.get(last));
    return new PushPublisher<>(
        out -> loop.toolExecutor().execute(() -> new ServiceStream(out, relay).start(call)));
  }

  private static ChatMemory memory(Object id, List<ChatMessage> history) {
    ChatMemory memory =
        MessageWindowChatMemory.builder()
            .id(id)
            .maxMessages(Integer.MAX_VALUE)
            .alwaysKeepSystemMessageFirst(true)
            .build();
    if (!history.isEmpty()) {
      memory.set(history);
    }
    return memory;
  }

  private void start(Supplier<TokenStream> call) {
    CallbackPublisher callbacks = new CallbackPublisher(out);
    try {
      TokenStream stream =
          call.get()
              .onRetrieved(found -> found.forEach(this::emitRaw))
              .onPartialResponseWithContext(callbacks::onPartialResponse)
              .onPartialThinkingWithContext(callbacks::onPartialThinking)
              .onPartialToolCallWithContext(callbacks::onPartialToolCall)
              .onIntermediateResponse(this::beforeTools)
              .beforeToolExecution(execution -> stopIfClosed())
              .onToolExecuted(this::afterTool)
              .onCompleteResponse(this::finish)
              .onError(callbacks::onError);
      stopIfClosed();
      stream.start();
    } catch (RuntimeException | Error thrown) {
      out.fail(thrown);
    }
  }

  private void beforeTools(ChatResponse round) {
    out.emit(new CompleteResponse(round));
    if (round.finishReason() == null || round.finishReason() == FinishReason.LENGTH) {
      // The service would run the calls of an answer that was cut short.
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
      out.emit(new CompleteResponse(response));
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
