package dev.aitransport.session.internal.agent;

import java.util.List;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;

/** Publishes a list on the thread that requests it. */
record ListPublisher<T>(List<? extends T> items) implements Flow.Publisher<T> {
  @Override
  public void subscribe(Flow.Subscriber<? super T> subscriber) {
    subscriber.onSubscribe(
        new Flow.Subscription() {
          private final AtomicLong demand = new AtomicLong();
          private volatile boolean over;
          private int next;

          @Override
          public void request(long count) {
            if (demand.getAndAdd(count) > 0) {
              return;
            }
            do {
              if (!over && next < items.size()) {
                subscriber.onNext(items.get(next++));
              }
              if (!over && next == items.size()) {
                over = true;
                subscriber.onComplete();
              }
            } while (!over && demand.decrementAndGet() > 0);
          }

          @Override
          public void cancel() {
            over = true;
          }
        });
  }
}
