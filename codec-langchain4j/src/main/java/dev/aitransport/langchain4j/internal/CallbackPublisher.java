package dev.aitransport.langchain4j.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.PushPublisher;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteResponse;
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
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Publishes a model's callbacks, and closes its connection when the subscriber cancels. */
final class CallbackPublisher implements StreamingChatResponseHandler {
  private static final System.Logger LOG = System.getLogger(LangChain4jAgent.class.getName());

  private final PushPublisher.Emitter<ChatModelStreamingEvent> out;
  private volatile @Nullable StreamingHandle handle;
  private volatile @Nullable WatchedCall latest;

  CallbackPublisher(PushPublisher.Emitter<ChatModelStreamingEvent> out) {
    this.out = out;
  }

  /** Calls a model, and watches the response for what its client does not report. */
  void watch(Executor threads, Runnable callModel) {
    WatchedCall call = new WatchedCall(threads, out::onCancel);
    latest = call;
    call.start(callModel);
  }

  private @Nullable StreamEnding watched() {
    WatchedCall call = latest;
    return call == null ? null : call.ending();
  }

  /** Publishes the end of a round, and returns that event. */
  CompleteResponse endRound(ChatResponse response) {
    CompleteResponse event = eventFor(response);
    if (!failedInStream(null)) {
      out.emit(event);
    }
    return event;
  }

  /** Returns how a round ended. One with an error in its stream counts as cut short. */
  Ending endingOf(ChatResponse response) {
    StreamEnding stream = watched();
    return stream != null && stream.error() != null
        ? new Ending(null, "")
        : Ending.of(eventFor(response));
  }

  private CompleteResponse eventFor(ChatResponse response) {
    StreamEnding stream = watched();
    return stream == null ? new CompleteResponse(response) : new Ending.Watched(response, stream);
  }

  /** Fails the stream if the provider sent an error in it, which some clients pass over. */
  private boolean failedInStream(@Nullable Throwable reported) {
    StreamEnding stream = watched();
    JsonNode error = stream == null ? null : stream.error();
    if (error == null) {
      return false;
    }
    Throwable whole = new StreamErrorException(error);
    if (reported == null || reported instanceof StreamCutShortException) {
      out.fail(whole);
    } else {
      // The application's error mapper expects the client's own exception.
      reported.addSuppressed(whole);
      out.fail(reported);
    }
    return true;
  }

  @Override
  public void onPartialResponse(String text) {
    if (text != null && !text.isEmpty()) {
      out.emit(new PartialResponse(text));
    }
  }

  @Override
  public void onPartialResponse(PartialResponse text, PartialResponseContext context) {
    emit(text, context.streamingHandle());
  }

  @Override
  public void onPartialThinking(PartialThinking thinking) {
    out.emit(thinking);
  }

  @Override
  public void onPartialThinking(PartialThinking thinking, PartialThinkingContext context) {
    emit(thinking, context.streamingHandle());
  }

  @Override
  public void onPartialToolCall(PartialToolCall piece) {
    out.emit(piece);
  }

  @Override
  public void onPartialToolCall(PartialToolCall piece, PartialToolCallContext context) {
    emit(piece, context.streamingHandle());
  }

  @Override
  public void onCompleteToolCall(CompleteToolCall call) {
    out.emit(call);
  }

  @Override
  public void onCompleteResponse(ChatResponse response) {
    endRound(response);
    out.complete();
  }

  @Override
  public void onError(Throwable failure) {
    if (isInterleavedCall(failure)) {
      return;
    }
    if (!failedInStream(failure)) {
      if (failure instanceof StreamCutShortException) {
        out.emit(RawStreamingEvent.of(new Ending(null, "")));
        out.complete();
      } else {
        out.fail(failure);
      }
    }
    close();
  }

  /** The handle comes only with a delta, so an earlier cancel takes effect here. */
  private void emit(ChatModelStreamingEvent event, StreamingHandle given) {
    if (handle != given) {
      handle = given;
      out.onCancel(this::close);
    }
    out.emit(event);
  }

  private void close() {
    StreamingHandle open = handle;
    try {
      if (open != null) {
        open.cancel();
      }
    } catch (RuntimeException unsupported) {
      LOG.log(System.Logger.Level.DEBUG, "This model's connection cannot be closed early");
    }
  }

  /**
   * When parallel calls interleave, the OpenAI module forgets their names and fails to build each
   * further delta. The stream goes on, and its final message has the calls right.
   */
  static boolean isInterleavedCall(Throwable failure) {
    return failure instanceof IllegalArgumentException
        && Stream.of(failure.getStackTrace())
            .anyMatch(frame -> frame.getClassName().equals(PartialToolCall.class.getName()));
  }
}
