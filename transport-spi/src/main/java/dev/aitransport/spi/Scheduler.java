package dev.aitransport.spi;

import dev.aitransport.spi.internal.SharedScheduler;
import java.time.Duration;
import java.util.concurrent.Executor;

/** Time and threads. Tests replace it with virtual time, so that they never sleep. */
public interface Scheduler extends Executor {
  /** Returns the default: a fixed number of daemon threads, which end when they are idle. */
  static Scheduler shared() {
    return SharedScheduler.INSTANCE;
  }

  /** Returns a monotonic time in nanoseconds, for measuring intervals. */
  long nanoTime();

  /** Returns the wall-clock time in milliseconds since the epoch. */
  long currentTimeMillis();

  /** Runs a short task that never blocks after a delay. Closing the result cancels it. */
  Registration schedule(Runnable task, Duration delay);

  /** Runs a task soon, never within this call. */
  @Override
  void execute(Runnable task);
}
