package dev.aitransport.springai.internal;

import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.TurnContext;
import java.util.concurrent.Flow;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.ContextView;

/**
 * Where advisors and tool providers run, in the context of their turn. Reactor's own pool stops at
 * ten threads for each core.
 */
public final class BlockingThreads {
  /** For work that calls none of the application's code. */
  static final Scheduler SHARED = Schedulers.fromExecutor(ToolLoop.blockingThreads());

  private BlockingThreads() {}

  /**
   * Subscribes to a reply on these threads. Its Reactor context has the turn, and the turn's
   * thread-locals: Spring AI finds its parent observation there, and with automatic propagation
   * Reactor would clear any that are missing.
   */
  public static <T> Flow.Publisher<T> inTurn(TurnContext turn, Flux<T> reply) {
    Flow.Publisher<T> captured =
        JdkFlowAdapter.publisherToFlowPublisher(
            subscribeOn(reply, false)
                .contextWrite(context -> context.put(TurnContext.class, turn))
                .contextCapture());
    return subscriber ->
        turn.carriedTo(Runnable::run).execute(() -> captured.subscribe(subscriber));
  }

  static Scheduler of(ContextView context) {
    return context
        .<TurnContext>getOrEmpty(TurnContext.class)
        .map(turn -> Schedulers.fromExecutor(turn.carriedTo(ToolLoop.blockingThreads())))
        .orElse(SHARED);
  }

  static <T> Flux<T> publishOn(Flux<T> source) {
    return Flux.deferContextual(context -> source.publishOn(of(context)));
  }

  static <T> Flux<T> subscribeOn(Flux<T> source, boolean requestsToo) {
    return Flux.deferContextual(context -> source.subscribeOn(of(context), requestsToo));
  }
}
