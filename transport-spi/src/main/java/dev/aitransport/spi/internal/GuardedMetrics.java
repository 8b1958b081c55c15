package dev.aitransport.spi.internal;

import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.Metrics.Write;
import dev.aitransport.spi.TransportException;
import java.time.Duration;

/** Keeps an application's faulty metrics listener from failing a run. */
public final class GuardedMetrics implements Metrics {
  private static final System.Logger LOG = System.getLogger(Metrics.class.getName());

  private final Metrics listener;

  private GuardedMetrics(Metrics listener) {
    this.listener = listener;
  }

  public static Metrics of(Metrics listener) {
    return listener == NONE || listener instanceof GuardedMetrics
        ? listener
        : new GuardedMetrics(listener);
  }

  @Override
  public void runStarted() {
    guard(listener::runStarted);
  }

  @Override
  public void runFinished(String outcome, Duration duration) {
    guard(() -> listener.runFinished(outcome, duration));
  }

  @Override
  public void firstToken(Duration sinceRunStart) {
    guard(() -> listener.firstToken(sinceRunStart));
  }

  @Override
  public void write(Write kind, int bytes) {
    guard(() -> listener.write(kind, bytes));
  }

  @Override
  public void recovery(TransportException cause) {
    guard(() -> listener.recovery(cause));
  }

  @Override
  public void retry(TransportException cause) {
    guard(() -> listener.retry(cause));
  }

  @Override
  public void skipped(TransportException cause) {
    guard(() -> listener.skipped(cause));
  }

  private static void guard(Runnable call) {
    try {
      call.run();
    } catch (RuntimeException thrown) {
      FailureLog.warn(LOG, "The metrics listener threw", thrown);
    }
  }
}
