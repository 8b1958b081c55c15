package dev.aitransport.ably;

import dev.aitransport.vercel.UIChunk;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** A model's replies, at a model's pace. */
final class Replies {
  private static final Executor AFTER_A_TOKEN =
      CompletableFuture.delayedExecutor(10, TimeUnit.MILLISECONDS);

  private Replies() {}

  static List<String> words(int count) {
    return IntStream.range(0, count).mapToObj(n -> "w" + n + "🚀 ").toList();
  }

  static String sentence(int words) {
    return String.join("", words(words));
  }

  static Flow.Publisher<UIChunk> text(List<String> deltas) {
    return text(deltas, CompletableFuture.completedFuture(null));
  }

  /** Streams half of the text, and the rest once {@code rest} completes. */
  static Flow.Publisher<UIChunk> text(List<String> deltas, CompletableFuture<?> rest) {
    List<UIChunk> chunks = new ArrayList<>(List.of(new UIChunk.TextStart("t")));
    deltas.forEach(delta -> chunks.add(new UIChunk.TextDelta("t", delta)));
    chunks.add(new UIChunk.TextEnd("t", null));
    return paced(chunks, rest);
  }

  static Flow.Publisher<UIChunk> paced(List<UIChunk> chunks, CompletableFuture<?> secondHalf) {
    int half = chunks.size() / 2;
    return subscriber -> {
      SubmissionPublisher<UIChunk> out = new SubmissionPublisher<>(Runnable::run, chunks.size());
      out.subscribe(subscriber);
      send(chunks.subList(0, half).iterator(), out)
          .thenCompose(unused -> secondHalf)
          .thenCompose(unused -> send(chunks.subList(half, chunks.size()).iterator(), out))
          .thenRun(out::close);
    };
  }

  private static CompletableFuture<Void> send(
      Iterator<UIChunk> chunks, SubmissionPublisher<UIChunk> out) {
    return chunks.hasNext() && out.hasSubscribers()
        ? CompletableFuture.runAsync(() -> out.submit(chunks.next()), AFTER_A_TOKEN)
            .thenCompose(unused -> send(chunks, out))
        : CompletableFuture.completedFuture(null);
  }
}
