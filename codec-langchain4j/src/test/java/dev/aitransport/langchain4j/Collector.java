package dev.aitransport.langchain4j;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;

/** Takes a whole stream of events. */
final class Collector<T> implements Flow.Subscriber<T> {
  private final List<T> events = new CopyOnWriteArrayList<>();
  private final CompletableFuture<List<T>> all = new CompletableFuture<>();

  static <T> CompletableFuture<List<T>> of(Flow.Publisher<T> publisher) {
    Collector<T> collector = new Collector<>();
    publisher.subscribe(collector);
    return collector.all;
  }

  @Override
  public void onSubscribe(Flow.Subscription subscription) {
    subscription.request(Long.MAX_VALUE);
  }

  @Override
  public void onNext(T event) {
    events.add(event);
  }

  @Override
  public void onError(Throwable failure) {
    all.completeExceptionally(failure);
  }

  @Override
  public void onComplete() {
    all.complete(events);
  }
}
