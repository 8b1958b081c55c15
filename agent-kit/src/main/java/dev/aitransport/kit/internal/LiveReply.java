package dev.aitransport.kit.internal;

import dev.aitransport.kit.EventMapper;
import dev.aitransport.kit.FinishReasons;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.spi.Registration;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A reply being written, by the threads of a model and of tools, to one subscriber. */
final class LiveReply<O> {
  private static final String CUT_SHORT = "The call was not run, because the answer was cut short.";
  private static final String REFUSED = "The call was not run, because the answer was refused.";

  private final EventMapper<O> events;
  private final SubscriptionBuffer<O> buffer;
  private final TurnScope scope;
  private final ReplyFold fold = new ReplyFold();
  private final ReplyWriter writer;

  /** Hears how one stream of the model goes. If it throws, the reply fails. */
  interface StreamListener {
    /** The first event is about to be written. */
    void begun();

    /** The reason is null if the stream was cut short. */
    void ended(@Nullable FinishReason reason);

    void failed(Throwable failure, boolean hadSpoken);
  }

  LiveReply(
      EventMapper<O> events,
      SubscriptionBuffer<O> buffer,
      TurnScope scope,
      Set<String> usedCallIds,
      Seals seals) {
    this.events = events;
    this.buffer = buffer;
    this.scope = scope;
    this.writer =
        ReplyWriter.ofLoop(usedCallIds, seals, chunk -> buffer.add(fold.toEvent(chunk, events)));
  }

  void write(Consumer<ReplyWriter> change) {
    synchronized (this) {
      change.accept(writer);
    }
    buffer.drain();
  }

  synchronized RoundParts lastRound() {
    return fold.lastParts();
  }

  TurnScope scope() {
    return scope;
  }

  /** Runs an action in the turn's context, and fails the reply if it throws. Skipped once over. */
  void guarded(Runnable action) {
    buffer.guarded(() -> scope.run(action));
  }

  void runOn(Executor threads, Runnable action) {
    threads.execute(() -> guarded(action));
  }

  /** Runs an action once the subscriber has taken all that was written. */
  void whenTaken(Runnable action) {
    buffer.whenEmpty(() -> guarded(action));
  }

  /** Runs an action when the reply ends, fails or is cancelled. */
  Registration whenOver(Runnable action) {
    return buffer.whenClosed(action);
  }

  void awaitRoom() {
    buffer.awaitRoom();
  }

  /** Writes a model's events, at the pace of the subscriber. */
  void stream(Supplier<Flow.Publisher<O>> model, StreamListener listener) {
    ModelSubscriber subscriber = new ModelSubscriber(listener);
    try {
      model.get().subscribe(subscriber);
    } catch (RuntimeException thrown) {
      subscriber.onError(thrown);
    }
  }

  synchronized int resultsWritten() {
    return writer.resultsWritten();
  }

  /** Returns the calls of the latest round that have no result. */
  List<ToolCall> openCalls() {
    Round round = lastRound().round();
    return round.calls().stream()
        .filter(call -> CallState.of(round, NoteKeys.OPEN_CALLS, call.id()) != null)
        .toList();
  }

  void publish(ToolResult result) {
    write(reply -> reply.publish(result.id(), result));
  }

  /** Ends a reply that waits for nothing. */
  void finish(FinishReason reason) {
    if (!FinishReasons.allowsCalls(reason)) {
      String why = reason == FinishReason.CONTENT_FILTER ? REFUSED : CUT_SHORT;
      openCalls().forEach(call -> publish(ToolResult.failure(call, why)));
    }
    write(reply -> reply.finish(ReplyWriter.answered(reason)));
    buffer.complete();
  }

  void suspend() {
    write(reply -> reply.finish(FinishReason.TOOL_CALLS));
    buffer.complete();
  }

  void fail(Throwable failure) {
    buffer.fail(failure);
  }

  void abort(Throwable failure) {
    buffer.abort(failure);
  }

  private final class ModelSubscriber implements Flow.Subscriber<O> {
    private final StreamListener listener;
    private final Consumer<O> reader = events.reader(writer);
    private final int partsBefore = partsWritten();
    private volatile Runnable requestNext = () -> {};
    private boolean begun;

    ModelSubscriber(StreamListener listener) {
      this.listener = listener;
    }

    @Override
    public void onSubscribe(Flow.Subscription subscription) {
      requestNext = () -> subscription.request(1);
      buffer.onCancel(subscription::cancel);
      buffer.whenEmpty(requestNext);
    }

    @Override
    public void onNext(O event) {
      try {
        if (!begun) {
          begun = true;
          listener.begun();
        }
        read(event);
      } catch (RuntimeException thrown) {
        buffer.abort(thrown);
        return;
      }
      buffer.whenEmpty(requestNext);
    }

    private void read(O event) {
      UIChunk chunk = events.chunkOf(event);
      synchronized (LiveReply.this) {
        if (chunk == null) {
          reader.accept(event);
        } else {
          writer.item(chunk);
        }
      }
    }

    @Override
    public void onError(Throwable failure) {
      guarded(() -> listener.failed(failure, partsWritten() != partsBefore));
    }

    @Override
    public void onComplete() {
      FinishReason reason;
      synchronized (LiveReply.this) {
        reason = writer.reason();
      }
      guarded(() -> listener.ended(reason));
    }
  }

  private synchronized int partsWritten() {
    return writer.partsWritten();
  }
}
