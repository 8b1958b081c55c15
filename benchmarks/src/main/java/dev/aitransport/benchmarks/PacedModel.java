package dev.aitransport.benchmarks;

import dev.aitransport.vercel.UIChunk;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One reply whose tokens fall due on a fixed timetable. One thread calls {@link #tick}. */
final class PacedModel implements Flow.Publisher<UIChunk>, Flow.Subscription {
  private final int tokens;
  private final long gap;
  private final AtomicLong requested = new AtomicLong();
  private volatile Flow.@Nullable Subscriber<? super UIChunk> subscriber;
  private volatile long start;

  /** The start of the text is number -1, and its end follows the last token. */
  private int next = -1;

  PacedModel(int tokens, int perSecond) {
    this.tokens = tokens;
    this.gap = 1_000_000_000L / perSecond;
  }

  boolean isCalled() {
    return subscriber != null;
  }

  void startAt(long nanoTime) {
    start = nanoTime;
  }

  long dueTime(int token) {
    return start + token * gap;
  }

  /** Sends what is due and has been asked for. Returns false once the reply is over. */
  boolean tick(long now) {
    Flow.Subscriber<? super UIChunk> out = subscriber;
    while (out != null && next <= tokens && dueTime(next) <= now && next + 1 < requested.get()) {
      int token = next++;
      if (token < 0) {
        out.onNext(new UIChunk.TextStart("t"));
      } else if (token < tokens) {
        out.onNext(new UIChunk.TextDelta("t", Traffic.token(token)));
      } else {
        out.onNext(new UIChunk.TextEnd("t"));
        out.onComplete();
      }
    }
    return next <= tokens;
  }

  @Override
  public void subscribe(Flow.Subscriber<? super UIChunk> added) {
    added.onSubscribe(this);
    subscriber = added;
  }

  @Override
  public void request(long count) {
    requested.addAndGet(count);
  }

  @Override
  public void cancel() {
    requested.set(0);
  }
}
