package dev.aitransport.session;

import dev.aitransport.vercel.UIChunk;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.stream.Collectors;

/** Takes everything that a publisher sends. */
final class Collector implements Flow.Subscriber<UIChunk> {
  final List<UIChunk> chunks = new ArrayList<>();
  final CompletableFuture<Void> done = new CompletableFuture<>();
  Flow.Subscription subscription;

  static Collector of(Flow.Publisher<UIChunk> publisher) {
    Collector collector = new Collector();
    publisher.subscribe(collector);
    return collector;
  }

  String text() {
    return chunks.stream()
        .map(chunk -> chunk instanceof UIChunk.TextDelta delta ? delta.delta() : "")
        .collect(Collectors.joining());
  }

  @Override
  public void onSubscribe(Flow.Subscription offered) {
    subscription = offered;
    offered.request(Long.MAX_VALUE);
  }

  @Override
  public void onNext(UIChunk chunk) {
    chunks.add(chunk);
  }

  @Override
  public void onError(Throwable error) {
    done.completeExceptionally(error);
  }

  @Override
  public void onComplete() {
    done.complete(null);
  }
}
