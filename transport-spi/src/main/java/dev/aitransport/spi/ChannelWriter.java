package dev.aitransport.spi;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The three writes that an encoder needs.
 *
 * <p>No method blocks or throws: a failure is a future that fails with a {@link
 * TransportException}. An implementation sends each write once and leaves retries to its caller,
 * who also keeps order where it matters by waiting for one write before issuing the next. Futures
 * may complete on any thread, or before the call returns.
 */
public interface ChannelWriter {
  /** Publishes messages as one atomic batch, and gives their serials in order. */
  CompletableFuture<List<String>> publish(List<OutgoingMessage> messages);

  /** Adds text to the end of a message. */
  CompletableFuture<Void> append(String serial, OutgoingMessage change);

  /** Replaces the data of a message. */
  CompletableFuture<Void> update(String serial, OutgoingMessage change);

  /** Returns the most bytes that a batch, or a message with all its appends, may hold. */
  default int maxMessageSize() {
    return 64 * 1024;
  }

  /**
   * Returns whether an append that is reported as successful may have been applied twice. If so,
   * the encoder writes each stream's whole text once more before it closes it.
   */
  default boolean mayRepeatAppends() {
    return false;
  }
}
