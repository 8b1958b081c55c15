package dev.aitransport.spi;

import dev.aitransport.spi.internal.GuardedMetrics;
import dev.aitransport.spi.internal.Require;
import java.time.Duration;

/** How an {@link EncoderCore} writes. Instances are immutable. */
public final class EncoderOptions {
  private static final EncoderOptions DEFAULTS =
      new EncoderOptions(
          Scheduler.shared(),
          Metrics.NONE,
          Duration.ofMillis(40),
          Duration.ofSeconds(30),
          Duration.ofMinutes(2));

  private final Scheduler scheduler;
  private final Metrics metrics;
  private final Duration appendInterval;
  private final Duration writeTimeout;
  private final Duration idWindow;

  private EncoderOptions(
      Scheduler scheduler,
      Metrics metrics,
      Duration appendInterval,
      Duration writeTimeout,
      Duration idWindow) {
    this.scheduler = scheduler;
    this.metrics = metrics;
    this.appendInterval = appendInterval;
    this.writeTimeout = writeTimeout;
    this.idWindow = idWindow;
  }

  /** Returns the defaults: real time, 40 ms between appends, and 30 s to get a write through. */
  public static EncoderOptions defaults() {
    return DEFAULTS;
  }

  /** Sets the source of time and threads. */
  public EncoderOptions withScheduler(Scheduler value) {
    return new EncoderOptions(value, metrics, appendInterval, writeTimeout, idWindow);
  }

  /** Sets the listener for measurements. */
  public EncoderOptions withMetrics(Metrics value) {
    return new EncoderOptions(
        scheduler, GuardedMetrics.of(value), appendInterval, writeTimeout, idWindow);
  }

  /**
   * Sets the least time between two appends to a stream. Zero sends as fast as the channel answers.
   */
  public EncoderOptions withAppendInterval(Duration value) {
    return new EncoderOptions(
        scheduler, metrics, Require.notNegative(value, "appendInterval"), writeTimeout, idWindow);
  }

  /** Sets how long one write is tried before the encoder gives up. Each try gets a third of it. */
  public EncoderOptions withWriteTimeout(Duration value) {
    return new EncoderOptions(
        scheduler, metrics, appendInterval, Require.positive(value, "writeTimeout"), idWindow);
  }

  /**
   * Sets how long the channel recognises a repeated publish; the default is Ably's two minutes. A
   * publish whose outcome is unknown fails shortly before then, where a retry could store it twice.
   */
  public EncoderOptions withIdWindow(Duration value) {
    return new EncoderOptions(
        scheduler, metrics, appendInterval, writeTimeout, Require.positive(value, "idWindow"));
  }

  /** Returns the source of time and threads. */
  public Scheduler scheduler() {
    return scheduler;
  }

  /** Returns the listener for measurements. */
  public Metrics metrics() {
    return metrics;
  }

  /** Returns the least time between two appends to a stream. */
  public Duration appendInterval() {
    return appendInterval;
  }

  /** Returns how long one write is tried. */
  public Duration writeTimeout() {
    return writeTimeout;
  }

  /** Returns how long the channel recognises a repeated publish. */
  public Duration idWindow() {
    return idWindow;
  }
}
