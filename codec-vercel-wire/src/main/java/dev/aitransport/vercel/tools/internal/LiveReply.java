package dev.aitransport.vercel.tools.internal;

import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.Set;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A reply being written, by the threads of a model and of tools, to one subscriber. */
final class LiveReply<O> {
  private final EventMapper<O> events;
  private final SubscriptionBuffer<O> outlet;
  private final ReplyFold fold = new ReplyFold();
  private final ReplyWriter writer;

  LiveReply(EventMapper<O> events, SubscriptionBuffer<O> outlet, Set<String> usedCallIds) {
    this.events = events;
    this.outlet = outlet;
    this.writer = ReplyWriter.ofLoop(usedCallIds, chunk -> outlet.add(fold.toEvent(chunk, events)));
  }

  void write(Consumer<ReplyWriter> change) {
    synchronized (this) {
      change.accept(writer);
    }
    outlet.drain();
  }

  synchronized RoundParts lastRound() {
    return fold.lastParts();
  }

  /**
   * Writes a model's events, at the pace of the subscriber. The round opens first, so that the
   * opening messages travel while the model thinks.
   *
   * @param then what follows if the stream ends with a finish reason
   */
  void stream(Supplier<Flow.Publisher<O>> model, Consumer<FinishReason> then) {
    write(ReplyWriter::inRound);
    outlet.guarded(() -> model.get().subscribe(new ModelSubscriber(then)));
  }

  /** Ends a reply that waits for nothing. */
  void finish(FinishReason reason) {
    write(reply -> reply.finish(ReplyWriter.answered(reason)));
    outlet.complete();
  }

  void suspend() {
    write(reply -> reply.finish(FinishReason.TOOL_CALLS));
    outlet.complete();
  }

  private final class ModelSubscriber implements Flow.Subscriber<O> {
    private final Consumer<FinishReason> then;
    private final Consumer<O> reader = events.reader(writer);
    private volatile Runnable requestNext = () -> {};

    ModelSubscriber(Consumer<FinishReason> then) {
      this.then = then;
    }

    @Override
    public void onSubscribe(Flow.Subscription subscription) {
      requestNext = () -> subscription.request(1);
      outlet.onCancel(subscription::cancel);
      outlet.whenEmpty(requestNext);
    }

    @Override
    public void onNext(O event) {
      try {
        read(event);
      } catch (RuntimeException thrown) {
        outlet.abort(thrown);
        return;
      }
      outlet.whenEmpty(requestNext);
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
      outlet.fail(failure);
    }

    @Override
    public void onComplete() {
      FinishReason reason;
      synchronized (LiveReply.this) {
        reason = writer.reason();
      }
      if (reason == null) {
        outlet.fail(
            new TransportException(
                TransportException.REPLY_FAILED,
                "The model's stream ended without a finish reason, so the answer may be cut short;"
                    + " ask again"));
      } else {
        outlet.guarded(() -> then.accept(reason));
      }
    }
  }
}
