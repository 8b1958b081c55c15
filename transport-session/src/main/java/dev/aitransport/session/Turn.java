package dev.aitransport.session;

import dev.aitransport.spi.TransportException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * What an agent can know of the run that it is answering.
 *
 * @param <TOutput> the codec's output type
 * @param <TMessage> the codec's message type
 */
public interface Turn<TOutput, TMessage> {
  /** Returns the run id. */
  String runId();

  /** Returns the channel's name. */
  String sessionName();

  /** Returns who sent the input, as Ably verified it, if they were identified. */
  Optional<String> clientId();

  /**
   * Returns the prompt: the conversation as its asker sees it, then what the run holds so far, with
   * unanswered steering messages last. The next reply acknowledges those.
   */
  List<TMessage> messages();

  /**
   * Claims work that must be done at most once in this run, such as an approved tool call, whatever
   * is retried, adopted or forked. The tool loop of the framework agents does this by itself.
   *
   * @param key names the work, as a tool call's id does
   * @return true for the first claim, once the channel and any store hold it; fails if they cannot
   */
  default CompletableFuture<Boolean> claim(String key) {
    return CompletableFuture.failedFuture(
        new TransportException(
            TransportException.INVALID_ARGUMENT, "Only a session's own turn can claim work"));
  }

  /** Returns whether the run has been told to stop. */
  boolean isCancelled();

  /** Completes when the run is told to stop. A reply's subscription is cancelled without it. */
  CompletableFuture<Void> cancelled();

  /**
   * Sets the outputs to write last if a reply is cancelled. Its open streams are closed after them.
   */
  void onAbort(Supplier<List<TOutput>> lastWords);

  /** Returns whether a steering message has arrived that {@link #messages} has not yet returned. */
  boolean hasSteering();

  /** Calls the listener when a steering message arrives, until the run is over. */
  void onSteering(Runnable listener);
}
