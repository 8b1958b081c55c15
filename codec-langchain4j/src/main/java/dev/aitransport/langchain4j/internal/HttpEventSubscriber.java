package dev.aitransport.langchain4j.internal;

import dev.langchain4j.exception.AsyncNotSupportedException;
import dev.langchain4j.http.client.sse.HttpResponseReceived;
import dev.langchain4j.http.client.sse.HttpStreamingEvent;
import dev.langchain4j.http.client.sse.ServerSentEvent;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Feeds a stream from the HTTP client's publisher, which holds no thread while the model thinks and
 * can be cancelled even before the response's headers.
 *
 * <p>Events are passed on by another thread. Handlers may block, and the publisher's thread may be
 * reading every response of one HTTP/2 connection.
 */
final class HttpEventSubscriber implements Flow.Subscriber<HttpStreamingEvent> {
  private final TappedStream stream;
  private final Executor threads;
  private final Runnable withoutPublisher;
  private final Queue<Runnable> signals = new ConcurrentLinkedQueue<>();
  private final AtomicInteger waiting = new AtomicInteger();

  HttpEventSubscriber(TappedStream stream, Executor threads, Runnable withoutPublisher) {
    this.threads = threads;
    this.stream = stream;
    this.withoutPublisher = withoutPublisher;
  }

  @Override
  public void onSubscribe(Flow.Subscription subscription) {
    stream.closeWith(subscription::cancel);
    subscription.request(Long.MAX_VALUE);
  }

  @Override
  public void onNext(HttpStreamingEvent event) {
    if (event instanceof HttpResponseReceived received) {
      pass(() -> stream.onOpen(received.response()));
    } else if (event instanceof ServerSentEvent sent) {
      pass(() -> stream.onEvent(sent));
    }
  }

  @Override
  public void onError(Throwable failure) {
    if (failure instanceof AsyncNotSupportedException) {
      withoutPublisher.run();
    } else {
      pass(() -> stream.onError(failure));
    }
  }

  @Override
  public void onComplete() {
    pass(stream::onClose);
  }

  private void pass(Runnable signal) {
    signals.add(signal);
    if (waiting.getAndIncrement() == 0) {
      threads.execute(this::drain);
    }
  }

  private void drain() {
    do {
      try {
        signals.remove().run();
      } catch (RuntimeException | Error thrown) {
        stream.abort(thrown);
      }
    } while (waiting.decrementAndGet() > 0);
  }
}
