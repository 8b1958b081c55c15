package dev.aitransport.springai.internal;

import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * Passes a cancellation to a model on the thread that reads its socket, at the next chunk.
 *
 * <p>Spring AI 2's OpenAI and Anthropic clients read with OkHttp, which cannot close a response
 * that another thread is reading. The attempt fails, and the model then writes its whole answer.
 * This is what closes the connection of a model that cannot be tapped.
 */
final class ClosingSubscriber<T> implements CoreSubscriber<T>, Subscription {
  /** After this long without a chunk, a close that may fail is better than none. */
  private static final Duration SILENCE = Duration.ofMinutes(1);

  /** More chunks than a client is likely to have buffered for a slow subscriber. */
  private static final int BACKLOG = 1 << 17;

  private final CoreSubscriber<? super T> downstream;
  private final Queue<Thread> requesters = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean cancelled = new AtomicBoolean();
  private final Disposable.Swap lastResort = Disposables.swap();
  private volatile Subscription upstream = Operators.emptySubscription();

  private ClosingSubscriber(CoreSubscriber<? super T> downstream) {
    this.downstream = downstream;
  }

  /** Guards a model's own stream. No operator that changes threads may come between them. */
  static <T> Flux<T> guard(Flux<T> model) {
    return Flux.from(
        subscriber ->
            model.subscribe(new ClosingSubscriber<>(Operators.toCoreSubscriber(subscriber))));
  }

  @Override
  public Context currentContext() {
    return downstream.currentContext();
  }

  @Override
  public void onSubscribe(Subscription subscription) {
    upstream = subscription;
    downstream.onSubscribe(this);
  }

  @Override
  public void onNext(T chunk) {
    if (!cancelled.get()) {
      downstream.onNext(chunk);
    } else if (!requesters.contains(Thread.currentThread())) {
      // A buffered chunk comes on the thread that asked for it; this one came from the socket.
      lastResort.dispose();
      upstream.cancel();
    }
  }

  @Override
  public void onError(Throwable failure) {
    lastResort.dispose();
    if (!cancelled.get()) {
      downstream.onError(failure);
    }
  }

  @Override
  public void onComplete() {
    lastResort.dispose();
    if (!cancelled.get()) {
      downstream.onComplete();
    }
  }

  @Override
  public void request(long count) {
    requesters.add(Thread.currentThread());
    try {
      upstream.request(count);
    } finally {
      requesters.remove(Thread.currentThread());
    }
  }

  @Override
  public void cancel() {
    if (cancelled.compareAndSet(false, true)) {
      lastResort.update(
          Mono.delay(SILENCE)
              .publishOn(BlockingThreads.SHARED)
              .subscribe(tick -> upstream.cancel()));
      request(BACKLOG);
    }
  }
}
