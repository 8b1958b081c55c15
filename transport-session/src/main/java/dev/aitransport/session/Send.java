package dev.aitransport.session;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;

/**
 * One input on its way to the agent, and the run that answers it. It can be abandoned without harm.
 *
 * @param <TOutput> the codec's output type
 */
public interface Send<TOutput> {
  /** Returns the id of the message that was sent or answered. */
  String messageId();

  /** Returns what to post to the agent after {@link #sent}, if the session has no invoker. */
  Invocation invocation();

  /** Completes when the input is published and the invoker, if any, has delivered it. */
  CompletableFuture<Void> sent();

  /** Gives the run's id once the agent has started or resumed it. */
  CompletableFuture<String> runId();

  /**
   * Gives the run once it ends or suspends. A run that ends in an error is a result, not a failure.
   */
  CompletableFuture<RunInfo> result();

  /**
   * Returns the outputs that answer this input. Each subscriber gets them from the beginning, and
   * completes when the run ends or a fork replaces it. Unlike a view, it cannot take back a retried
   * step or corrected text.
   */
  Flow.Publisher<TOutput> outputs();

  /** Asks the agent to stop, even if it has not started yet. */
  CompletableFuture<Void> cancel();
}
