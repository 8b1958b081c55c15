package dev.aitransport.session;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.vercel.UIChunk;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.function.Consumer;

/** A model that sends one chunk per interval of virtual time, as far as demand allows. */
final class Source implements Flow.Publisher<UIChunk>, Flow.Subscription {
  private final Scheduler time;
  private final List<UIChunk> chunks;
  private final Duration gap;
  private Consumer<Flow.Subscriber<?>> ending = Flow.Subscriber::onComplete;
  private Flow.Subscriber<? super UIChunk> subscriber;
  private Registration timer;
  private long demand;
  int sent;
  boolean cancelled;

  Source(Scheduler time, List<UIChunk> chunks, Duration gap) {
    this.time = time;
    this.chunks = chunks;
    this.gap = gap;
  }

  Source thenFail(Throwable error) {
    ending = target -> target.onError(error);
    return this;
  }

  Source thenHang() {
    ending = target -> {};
    return this;
  }

  @Override
  public void subscribe(Flow.Subscriber<? super UIChunk> target) {
    subscriber = target;
    target.onSubscribe(this);
  }

  @Override
  public void request(long count) {
    demand += count;
    scheduleNext();
  }

  private void scheduleNext() {
    if (timer == null && !cancelled && (demand > 0 || sent == chunks.size())) {
      timer = time.schedule(this::emit, gap);
    }
  }

  private void emit() {
    if (sent == chunks.size()) {
      ending.accept(subscriber);
      return;
    }
    demand--;
    subscriber.onNext(chunks.get(sent++));
    timer = null;
    scheduleNext();
  }

  @Override
  public void cancel() {
    cancelled = true;
    if (timer != null) {
      timer.close();
    }
  }
}
