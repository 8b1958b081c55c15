package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.PushPublisher;
import dev.aitransport.vercel.UIChunk;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.PartialResponse;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.model.output.TokenUsage;
import java.util.List;
import java.util.Objects;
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
  private final Queue<ChatModelStreamingEvent> held = new ConcurrentLinkedQueue<>();
  private final List<EventReader.Ended> unjudged = new CopyOnWriteArrayList<>();

  ServiceOutput(PushPublisher.Emitter<ChatModelStreamingEvent> out, boolean guarded) {
    this.out = out;
    this.guarded = guarded;
  }

  CallbackPublisher callbacks() {
    return callbacks;
  }

  /** No guardrail sees the text beside calls, and LangChain4j does not stream it either. */
  void endWithCalls(ChatResponse response, Ending ending) {
    held.forEach(out::emit);
    AiMessage message = response.aiMessage();
    publish(guarded ? message.withText(null) : message, new EventReader.Ended(response, ending));
    out.complete();
  }

  /** Takes an answer that the service has yet to accept. */
  void propose(ChatResponse response, Ending ending) {
    if (guarded) {
      held.clear();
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
      publish(
          at == 0 ? answer : withoutRejectedReasoning(answer, round.response().aiMessage()), round);
    }
    out.complete();
  }

  /** The service's answer has the first reasoning, which may hold what a guardrail took out. */
  private static AiMessage withoutRejectedReasoning(AiMessage answer, AiMessage ofTheModel) {
    return Objects.equals(answer.text(), ofTheModel.text())
        ? ofTheModel
        : AiMessage.builder().text(answer.text()).build();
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
    if (!guarded || event instanceof RawStreamingEvent) {
      out.emit(event);
    } else if (!(event instanceof PartialResponse)) {
      held.add(event);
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
