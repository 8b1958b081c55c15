package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.PushPublisher;
import dev.aitransport.vercel.UIChunk;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteToolCall;
import dev.langchain4j.model.chat.response.PartialToolCall;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.model.output.TokenUsage;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * One stream of the kit's loop: a round of calls, or the service's answer. Under output guardrails
 * it may span several of the model's answers, of which only the accepted one is published.
 */
final class ServiceOutput implements PushPublisher.Emitter<ChatModelStreamingEvent> {
  private final PushPublisher.Emitter<ChatModelStreamingEvent> out;
  private final boolean guarded;
  private final CallbackPublisher callbacks = new CallbackPublisher(this);
  private final Queue<ChatModelStreamingEvent> heldCalls = new ConcurrentLinkedQueue<>();
  private final List<EventReader.Ended> unjudged = new CopyOnWriteArrayList<>();
  private volatile boolean streamedCall;

  ServiceOutput(PushPublisher.Emitter<ChatModelStreamingEvent> out, boolean guarded) {
    this.out = out;
    this.guarded = guarded;
  }

  CallbackPublisher callbacks() {
    return callbacks;
  }

  /** Returns whether the model has streamed a call, which its client's summary may lack. */
  boolean hasStreamedCall() {
    return streamedCall;
  }

  /** No guardrail sees the words beside calls. Providers want the reasoning back all the same. */
  void endWithCalls(ChatResponse response, Ending ending) {
    AiMessage message = response.aiMessage();
    if (guarded && message.thinking() != null) {
      out.emit(RawStreamingEvent.of(new EventReader.PrivateReasoning(message.thinking())));
    }
    heldCalls.forEach(out::emit);
    publish(
        guarded ? message.toBuilder().text(null).thinking(null).build() : message,
        new EventReader.Ended(response, ending));
    out.complete();
  }

  /** Takes an answer that the service has yet to accept. */
  void propose(ChatResponse response, Ending ending) {
    streamedCall = false;
    if (guarded) {
      heldCalls.clear();
      unjudged.add(new EventReader.Ended(response, new Ending(ending.reason(), "")));
    } else {
      publish(response.aiMessage(), new EventReader.Ended(response, ending));
    }
  }

  /** Ends with what the service gave its caller. */
  void accept(AiMessage answer) {
    if (answer.hasToolExecutionRequests()) {
      // A tool returned immediately, and this is its round once more.
      endWith(UIChunk.FinishReason.STOP);
      return;
    }
    if (!unjudged.isEmpty()) {
      int at =
          unjudged.stream()
              .map(one -> one.response().aiMessage().text())
              .toList()
              .lastIndexOf(answer.text());
      EventReader.Ended round = unjudged.remove(at >= 0 ? at : unjudged.size() - 1);
      // The reasoning of any other may quote what a guardrail took out.
      publish(at == 0 ? answer : AiMessage.builder().text(answer.text()).build(), round);
    }
    out.complete();
  }

  void endWith(UIChunk.FinishReason reason) {
    out.emit(RawStreamingEvent.of(new Ending(reason, "")));
    out.complete();
  }

  /** Rejected answers count towards the usage. */
  private void publish(AiMessage shown, EventReader.Ended round) {
    TokenUsage usage = round.response().tokenUsage();
    for (EventReader.Ended rejected : unjudged) {
      usage = TokenUsage.sum(usage, rejected.response().tokenUsage());
    }
    ChatResponse response =
        ChatResponse.builder()
            .aiMessage(shown)
            .modelName(round.response().modelName())
            .tokenUsage(usage)
            .build();
    out.emit(RawStreamingEvent.of(new EventReader.Ended(response, round.ending())));
  }

  @Override
  public void emit(ChatModelStreamingEvent event) {
    boolean isCall = event instanceof PartialToolCall || event instanceof CompleteToolCall;
    if (isCall) {
      streamedCall = true;
    }
    if (!guarded || event instanceof RawStreamingEvent) {
      out.emit(event);
    } else if (isCall) {
      heldCalls.add(event);
    }
  }

  @Override
  public void complete() {
    out.complete();
  }

  @Override
  public void fail(Throwable failure) {
    out.fail(failure);
  }

  @Override
  public void onCancel(Runnable action) {
    out.onCancel(action);
  }

  @Override
  public boolean isClosed() {
    return out.isClosed();
  }
}
