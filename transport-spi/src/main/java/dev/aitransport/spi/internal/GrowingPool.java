package dev.aitransport.spi.internal;

import dev.aitransport.spi.Scheduler;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A pool that adds threads for those that are blocked, and for nothing else. The JDK's pools grow
 * with any burst of work, or not at all.
 */
final class GrowingPool implements Executor {
  private static final Duration TICK = Duration.ofMillis(10);
  private static final int IDLE_SECONDS = 2;

  /** A thread that waits for less is more likely to be short of a core than blocked. */
  private static final int TICKS_TO_BELIEVE = 3;

  private static final int TICKS_AT_A_MONITOR = 10;
  private static final int TICKS_OF_COMPUTING = 25;
  private static final List<String> IO_PACKAGES = List.of("sun.nio.", "java.net.", "java.io.");

  private final String name;
  private final int least;
  private final int most;
  private final ThreadPoolExecutor pool;
  private final Set<Worker> workers = ConcurrentHashMap.newKeySet();
  private final AtomicInteger created = new AtomicInteger();
  private final AtomicBoolean watching = new AtomicBoolean();
  // Only the timer's thread uses these.
  private final int[] recentlyNeeded = new int[TICKS_TO_BELIEVE];
  private int nextSample;

  GrowingPool(String name, int least, int most) {
    this.name = name;
    this.least = least;
    this.most = most;
    this.pool =
        new ThreadPoolExecutor(
            least,
            least,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Worker::new) {
          @Override
          protected void beforeExecute(Thread thread, Runnable task) {
            ((Worker) thread).current = new Execution();
          }

          @Override
          protected void afterExecute(Runnable task, @Nullable Throwable thrown) {
            ((Worker) Thread.currentThread()).current = null;
          }
        };
    pool.allowCoreThreadTimeOut(true);
  }

  @Override
  public void execute(Runnable task) {
    pool.execute(task);
    watchIfNeeded();
  }

  private void watchIfNeeded() {
    boolean needed = !pool.getQueue().isEmpty() || pool.getCorePoolSize() > least;
    if (needed && !watching.get() && watching.compareAndSet(false, true)) {
      Scheduler.shared().schedule(this::tick, TICK);
    }
  }

  private void tick() {
    try {
      int extra = 0;
      for (Worker worker : workers) {
        extra += worker.threadsToAdd();
      }
      recentlyNeeded[nextSample] = Math.min(most, least + extra);
      nextSample = (nextSample + 1) % recentlyNeeded.length;
      int surelyNeeded = Arrays.stream(recentlyNeeded).min().orElseThrow();
      int possiblyNeeded = Arrays.stream(recentlyNeeded).max().orElseThrow();
      int size = pool.getCorePoolSize();
      if (surelyNeeded > size && !pool.getQueue().isEmpty()) {
        pool.setMaximumPoolSize(surelyNeeded);
        pool.setCorePoolSize(surelyNeeded);
      } else if (possiblyNeeded < size) {
        pool.setCorePoolSize(possiblyNeeded);
        pool.setMaximumPoolSize(possiblyNeeded);
      }
    } finally {
      watching.set(false);
      watchIfNeeded();
    }
  }

  /** What the timer's thread has seen of one task. */
  private static final class Execution {
    int ticks;
    boolean inIo;
  }

  private final class Worker extends Thread {
    volatile @Nullable Execution current;

    Worker(Runnable loop) {
      super(null, loop, name + created.incrementAndGet(), 0, false);
      setDaemon(true);
    }

    @Override
    public void run() {
      workers.add(this);
      try {
        super.run();
      } finally {
        workers.remove(this);
      }
    }

    /** Two for a blocked thread, since the tasks in the queue are likely to block as well. */
    int threadsToAdd() {
      Execution task = current;
      if (task == null) {
        return 0;
      }
      int ticks = ++task.ticks;
      State state = getState();
      // Reading a stack stops the JVM for a moment, so it is done ever more rarely.
      if (state == State.RUNNABLE && !task.inIo && ticks > 1 && Integer.bitCount(ticks) == 1) {
        task.inIo = isInIo();
      }
      boolean blocked =
          task.inIo
              || state == State.WAITING
              || state == State.TIMED_WAITING
              || (state == State.BLOCKED && ticks >= TICKS_AT_A_MONITOR);
      return blocked ? 2 : ticks >= TICKS_OF_COMPUTING ? 1 : 0;
    }

    /** A thread that waits for a socket counts as runnable. */
    private boolean isInIo() {
      StackTraceElement[] frames = getStackTrace();
      return frames.length > 0
          && frames[0].isNativeMethod()
          && IO_PACKAGES.stream().anyMatch(frames[0].getClassName()::startsWith);
    }
  }
}
