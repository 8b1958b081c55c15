package dev.aitransport.springai.internal;

import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.model.ChatResponse;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

/**
 * Cuts what the outer advisors stream for a whole turn into the rounds that the kit asks for. What
 * comes while tools run is kept for the next round.
 */
final class TurnOutput extends BaseSubscriber<ChatClientResponse> {
  private final Sources sources;
  private final UsageTotals usage;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private Sinks.Many<ChatResponse> sink = newSink();
  private SpokenRound shown = new SpokenRound();
  private boolean taken;
  private @Nullable AdvisedRound round;
  private @Nullable Throwable failure;

  TurnOutput(Sources sources, UsageTotals usage) {
    this.sources = sources;
    this.usage = usage;
  }

  private static Sinks.Many<ChatResponse> newSink() {
    return Sinks.many().unicast().onBackpressureBuffer();
  }

  /** Returns the next round. Its reader has a thread of its own, and so never holds this lock. */
  synchronized Flux<ChatResponse> take() {
    taken = true;
    return sink.asFlux().as(BlockingThreads::publishOn);
  }

  synchronized void begin(AdvisedRound next) {
    round = next;
    shown = new SpokenRound();
  }

  synchronized @Nullable AdvisedRound round() {
    return round;
  }

  /** Returns whether the advisors have passed on other text than the round has given them. */
  synchronized boolean lagsBehind() {
    return round != null && !round.spoken().text().equals(shown.text());
  }

  /** Ends a round whose calls are to be run, while the advisors go on waiting. */
  synchronized void pause() {
    if (!ended.isDone()) {
      endRound();
      sink = newSink();
      taken = false;
      round = null;
    }
  }

  /** Completes when the advisors have ended, well or not, or were cancelled. */
  CompletableFuture<Void> ended() {
    return ended;
  }

  /** Returns whether nothing more is to be had of these advisors. */
  synchronized boolean isSpent() {
    return taken && ended.isDone();
  }

  synchronized @Nullable Throwable failure() {
    return failure;
  }

  @Override
  protected synchronized void hookOnNext(ChatClientResponse response) {
    if (round != null && response.chatResponse() != null) {
      round.noteEnding(response.chatResponse());
      shown.read(response.chatResponse());
    }
    emit(response);
  }

  @Override
  protected synchronized void hookOnComplete() {
    ended.complete(null);
    endRound();
  }

  @Override
  protected synchronized void hookOnError(Throwable thrown) {
    failure = thrown;
    ended.complete(null);
    sink.tryEmitError(thrown);
  }

  @Override
  protected void hookOnCancel() {
    ended.complete(null);
  }

  private void endRound() {
    FinishReason reason = round == null ? FinishReason.STOP : round.ending();
    if (round != null && !round.calls().isEmpty()) {
      round.calls().forEach(this::emit);
      Optional.ofNullable(usage.soFar()).ifPresent(sink::tryEmitNext);
    }
    if (reason != null) {
      sink.tryEmitNext(Responses.endOfRound(reason));
    }
    sink.tryEmitComplete();
  }

  private void emit(ChatClientResponse response) {
    Stream.concat(
            sources.retrievedIn(response.context()).stream().map(Responses::carrying),
            Stream.ofNullable(response.chatResponse()))
        .forEach(sink::tryEmitNext);
  }
}
