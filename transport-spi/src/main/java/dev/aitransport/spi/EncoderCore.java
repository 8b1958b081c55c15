package dev.aitransport.spi;

import dev.aitransport.spi.internal.BufferingEncoderCore;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Gets a codec's payloads onto a channel in order and without gaps.
 *
 * <p>Every write only buffers and returns. A stream has one write in flight at most, and text that
 * arrives meanwhile is merged into the next. After a failed append the whole text is written again.
 * What is too large for one message is split, and {@link DecoderCore} joins it. Once the core has
 * closed or given up, every write throws a {@link TransportException}.
 */
public interface EncoderCore {
  /**
   * Creates a core for one input or one reply. Sessions do this; a codec is handed its core.
   *
   * @param routing the transport headers for every message; a {@code codec-message-id} is added if
   *     there is none
   */
  static EncoderCore create(ChannelWriter channel, Headers routing, EncoderOptions options) {
    return new BufferingEncoderCore(channel, routing, options);
  }

  /** Returns the codec message id of what is being written. */
  String messageId();

  /** Publishes one whole payload. */
  void publishDiscrete(Payload payload);

  /**
   * Publishes the parts of one message, so that readers get all of them or none. Ephemeral parts go
   * apart from the lasting ones, as Ably requires.
   */
  void publishDiscreteBatch(List<Payload> payloads);

  /**
   * Opens a stream of text. Readers that cannot join a long one see adjacent streams, unless the
   * payload has a {@linkplain Payload#withPlaceholder placeholder}: then the text is one value,
   * such as JSON, and they get the placeholder instead.
   *
   * @param streamId unique among the open streams
   * @param opening an output with the stream's kind and headers, and no data
   */
  void startStream(String streamId, Payload opening);

  /** Adds text to an open stream. It may end in half a surrogate pair. */
  void appendStream(String streamId, String text);

  /** Closes a stream as complete. */
  default void closeStream(String streamId) {
    closeStream(streamId, Headers.EMPTY);
  }

  /** Closes a stream as complete, with codec headers that add to or override the opening ones. */
  void closeStream(String streamId, Headers closing);

  /** Closes a stream as cancelled, keeping its text. Does nothing if it is not open. */
  void cancelStream(String streamId);

  /** Closes every open stream as cancelled. */
  void cancelAllStreams();

  /** Returns whether a stream has been started and not closed. */
  boolean isOpen(String streamId);

  /** Cancels what is still open, and completes when the channel has everything. Idempotent. */
  CompletableFuture<Void> close();
}
