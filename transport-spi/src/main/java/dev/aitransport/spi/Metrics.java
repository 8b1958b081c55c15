package dev.aitransport.spi;

import java.time.Duration;

/** Receives measurements. Calls come from any thread, so they must be quick and thread-safe. */
public interface Metrics {
  /** Ignores everything. */
  Metrics NONE = new Metrics() {};

  /** The kinds of write to a channel. */
  enum Write {
    /** New messages. */
    PUBLISH,
    /** More text for a stream, or its close. */
    APPEND,
    /** The whole text of a stream. */
    UPDATE
  }

  /** An agent started or resumed a run. */
  default void runStarted() {}

  /**
   * An agent left a run as {@code complete}, {@code suspended}, {@code cancelled} or {@code error}.
   */
  default void runFinished(String outcome, Duration duration) {}

  /** The channel confirmed the first streamed text of a run, this long after the run began. */
  default void firstToken(Duration sinceRunStart) {}

  /** A write was sent; {@code bytes} is its size as Ably counts it. */
  default void write(Write kind, int bytes) {}

  /** A stream is being repaired with its whole text, because an append failed. */
  default void recovery(TransportException cause) {}

  /** A failed write will be sent again. */
  default void retry(TransportException cause) {}

  /** A received message was malformed, untrusted or over a limit, and was left out. */
  default void skipped(TransportException cause) {}
}
