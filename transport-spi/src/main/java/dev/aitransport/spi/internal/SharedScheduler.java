package dev.aitransport.spi.internal;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import java.time.Duration;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Real time. Timers have a thread of their own, so that a slow callback never delays a write. */
public final class SharedScheduler implements Scheduler {
  public static final SharedScheduler INSTANCE = new SharedScheduler();

  private static final System.Logger LOG = System.getLogger(Scheduler.class.getName());
  private static final int IDLE_SECONDS = 2;

  private final ScheduledThreadPoolExecutor timers =
      new ScheduledThreadPoolExecutor(1, daemons("ai-transport-timer-"));
  private final TimerBatches shortTimers = new TimerBatches(timers);
  private final ThreadPoolExecutor workers;

  private SharedScheduler() {
    timers.setRemoveOnCancelPolicy(true);
    timers.setKeepAliveTime(IDLE_SECONDS, TimeUnit.SECONDS);
    timers.allowCoreThreadTimeOut(true);
    int threads = Math.max(8, 2 * Runtime.getRuntime().availableProcessors());
    workers =
        new ThreadPoolExecutor(
            threads,
            threads,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            daemons("ai-transport-worker-"));
    workers.allowCoreThreadTimeOut(true);
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public long currentTimeMillis() {
    return System.currentTimeMillis();
  }

  @Override
  public Registration schedule(Runnable task, Duration delay) {
    long nanos = TimeUnit.NANOSECONDS.convert(delay);
    if (nanos > 0 && nanos <= TimerBatches.LONGEST_NANOS) {
      return shortTimers.schedule(() -> runLogged(task), nanos);
    }
    ScheduledFuture<?> timer = timers.schedule(() -> runLogged(task), nanos, TimeUnit.NANOSECONDS);
    return () -> timer.cancel(false);
  }

  @Override
  public void execute(Runnable task) {
    workers.execute(task);
  }

  private static void runLogged(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error thrown) {
      LOG.log(System.Logger.Level.ERROR, "A timer task threw", thrown);
    }
  }

  private static ThreadFactory daemons(String prefix) {
    AtomicInteger count = new AtomicInteger();
    return task -> {
      Thread thread = new Thread(task, prefix + count.incrementAndGet());
      thread.setDaemon(true);
      return thread;
    };
  }
}
