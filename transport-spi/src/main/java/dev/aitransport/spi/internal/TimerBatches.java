package dev.aitransport.spi.internal;

import dev.aitransport.spi.Registration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Short timers that fall due in one millisecond share one real timer. Every stream sets one for
 * each append, which would otherwise keep the executor sorting its queue.
 */
final class TimerBatches {
  /** A cancelled timer keeps its place until it is due, so only short ones belong here. */
  static final long LONGEST_NANOS = 100_000_000;

  private static final long TICK_NANOS = 1_000_000;

  private final ScheduledExecutorService timers;
  private final Map<Long, List<Timer>> byTick = new HashMap<>();

  TimerBatches(ScheduledExecutorService timers) {
    this.timers = timers;
  }

  /** Runs the task, which must not throw, after the delay and at most a millisecond more. */
  synchronized Registration schedule(Runnable task, long nanos) {
    long tick = Math.floorDiv(System.nanoTime() + nanos, TICK_NANOS) + 1;
    Timer timer = new Timer(task);
    byTick.computeIfAbsent(tick, this::open).add(timer);
    return timer;
  }

  private List<Timer> open(long tick) {
    timers.schedule(
        () -> take(tick).forEach(Timer::fire),
        tick * TICK_NANOS - System.nanoTime(),
        TimeUnit.NANOSECONDS);
    return new ArrayList<>();
  }

  private synchronized List<Timer> take(long tick) {
    List<Timer> due = byTick.remove(tick);
    return due == null ? List.of() : due;
  }

  private static final class Timer implements Registration {
    private volatile @Nullable Runnable task;

    Timer(Runnable task) {
      this.task = task;
    }

    void fire() {
      Runnable due = task;
      if (due != null) {
        due.run();
      }
    }

    @Override
    public void close() {
      task = null;
    }
  }
}
