package dev.aitransport.session;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;

/**
 * One answer under the application's own control. Calls are carried out in order, one at a time.
 * Leave it by {@link #end}, {@link #suspend}, {@link #fail} or {@link #detach}; only the first
 * counts. A run that is silent for the stall timeout, or open when its session closes, ends with an
 * error.
 *
 * @param <TOutput> the codec's output type
 * @param <TMessage> the codec's message type
 */
public interface Run<TOutput, TMessage> extends Turn<TOutput, TMessage> {
  /**
   * Writes a reply as one assistant message in a step of its own. An empty source writes nothing.
   */
  CompletableFuture<PipeResult> pipe(Flow.Publisher<? extends TOutput> source);

  /** Writes a reply in the named step. Readers drop the output of earlier attempts at that step. */
  CompletableFuture<PipeResult> pipe(String stepId, Flow.Publisher<? extends TOutput> source);

  /** Writes outputs that are all at hand, as {@link #pipe} would. */
  CompletableFuture<PipeResult> sendOutputs(List<? extends TOutput> outputs);

  /** Writes a whole assistant message, if the codec can. */
  CompletableFuture<PipeResult> send(TMessage message);

  /** Stops the reply in progress, as a client's cancel does. */
  void cancel();

  /**
   * Ends the run as complete, as cancelled if it was, or as failed if a step's output is not all on
   * the channel.
   */
  CompletableFuture<RunInfo> end();

  /** Ends or suspends the run as a reply's result says. */
  CompletableFuture<RunInfo> end(PipeResult result);

  /** Leaves the run waiting for a tool result or an approval. */
  CompletableFuture<RunInfo> suspend();

  /** Stops any reply and ends the run with an error, in the words of the session's error mapper. */
  CompletableFuture<RunInfo> fail(Throwable cause);

  /**
   * Parks the run: it stays active however long it is silent, for {@link AgentSession#adopt} here
   * or in another process. Fails if the channel could not be told.
   */
  CompletableFuture<RunInfo> detach();
}
