package dev.aitransport.langchain4j.internal;

import dev.aitransport.vercel.UIChunk;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteToolCall;
import dev.langchain4j.model.chat.response.PartialResponse;
import dev.langchain4j.model.chat.response.PartialResponseContext;
import dev.langchain4j.model.chat.response.PartialThinking;
import dev.langchain4j.model.chat.response.PartialThinkingContext;
import dev.langchain4j.model.chat.response.PartialToolCall;
import dev.langchain4j.model.chat.response.PartialToolCallContext;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.model.chat.response.StreamingChatResponseHandler;
import dev.langchain4j.model.chat.response.StreamingHandle;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Passes one answer of the model both to readers and to the service that asked for it. */
final class ServiceRound implements StreamingChatResponseHandler {
  private final ServiceOutput output;
  private final CallbackPublisher readers;
  private final StreamingChatResponseHandler service;
  private final BiConsumer<ChatResponse, Ending> onEnd;
  private final Consumer<Throwable> onFailure;

  ServiceRound(
      ServiceOutput output,
      StreamingChatResponseHandler service,
      BiConsumer<ChatResponse, Ending> onEnd,
      Consumer<Throwable> onFailure) {
    this.output = output;
    this.readers = output.callbacks();
    this.service = service;
    this.onEnd = onEnd;
    this.onFailure = onFailure;
  }

  @Override
  public void onPartialResponse(String text) {
    readers.onPartialResponse(text);
    service.onPartialResponse(text);
  }

  @Override
  public void onPartialResponse(PartialResponse text, PartialResponseContext context) {
    readers.onPartialResponse(text, context);
    service.onPartialResponse(
        text, new PartialResponseContext(new OwnStop(context.streamingHandle())));
  }

  @Override
  public void onPartialThinking(PartialThinking thinking) {
    readers.onPartialThinking(thinking);
    service.onPartialThinking(thinking);
  }

  @Override
  public void onPartialThinking(PartialThinking thinking, PartialThinkingContext context) {
    readers.onPartialThinking(thinking, context);
    service.onPartialThinking(
        thinking, new PartialThinkingContext(new OwnStop(context.streamingHandle())));
  }

  @Override
  public void onPartialToolCall(PartialToolCall piece) {
    readers.onPartialToolCall(piece);
    service.onPartialToolCall(piece);
  }

  @Override
  public void onPartialToolCall(PartialToolCall piece, PartialToolCallContext context) {
    readers.onPartialToolCall(piece, context);
    service.onPartialToolCall(
        piece, new PartialToolCallContext(new OwnStop(context.streamingHandle())));
  }

  /** Not passed on: a service would start the tool before the answer has ended. */
  @Override
  public void onCompleteToolCall(CompleteToolCall call) {
    readers.onCompleteToolCall(call);
  }

  @Override
  public void onUnmappedRawEvent(Object event) {
    service.onUnmappedRawEvent(event);
  }

  @Override
  public void onCompleteResponse(ChatResponse response) {
    Ending ending = readers.endingOf(response);
    if (ending.reason() == UIChunk.FinishReason.ERROR) {
      output.emit(RawStreamingEvent.of(new Ending(ending.reason(), "")));
    }
    if (ending.reason() == null || ending.reason() == UIChunk.FinishReason.ERROR) {
      onFailure.accept(new StreamCutShortException());
    } else {
      onEnd.accept(response, ending);
    }
  }

  @Override
  public void onError(Throwable failure) {
    if (!CallbackPublisher.isInterleavedCall(failure)) {
      onFailure.accept(failure);
    }
  }

  /** After a cancel by the caller's own handler, a client reports nothing more. */
  private final class OwnStop implements StreamingHandle {
    private final StreamingHandle handle;

    OwnStop(StreamingHandle handle) {
      this.handle = handle;
    }

    @Override
    public void cancel() {
      handle.cancel();
      output.endWith(UIChunk.FinishReason.LENGTH);
    }

    @Override
    public boolean isCancelled() {
      return handle.isCancelled();
    }
  }
}
