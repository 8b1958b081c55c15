package dev.aitransport.ably.internal;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The threads of one {@code AblyChannels}. All bookkeeping runs on the loop's one thread, so it
 * needs no locks; that thread never blocks, and never runs the application's code. Calls into
 * ably-java, any of which may block, run on {@link #blocking} threads. All are daemons that end
 * when idle, so a late callback from ably-java is never refused.
 */
final class TransportThreads implements Scheduler {
  private static final System.Logger LOG = System.getLogger(TransportThreads.class.getName());
  private static final AtomicInteger THREADS = new AtomicInteger();
  private static final int IDLE_SECONDS = 1;

  private final ScheduledThreadPoolExecutor loop =
      new ScheduledThreadPoolExecutor(1, task -> daemon(task, "loop"));
  private final Executor blocking =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          task -> daemon(task, "call"));

  TransportThreads() {
    loop.setRemoveOnCancelPolicy(true);
    loop.setKeepAliveTime(IDLE_SECONDS, TimeUnit.SECONDS);
    loop.allowCoreThreadTimeOut(true);
  }

  /** Returns a new executor for tasks that block, which takes at most this many threads. */
  Executor blocking(int threads) {
    return new BoundedExecutor(blocking, threads);
  }

  /** Runs the action on the loop unless the future is done within the time. */
  void unlessDone(CompletableFuture<?> future, Duration time, Runnable action) {
    Registration timer = schedule(action, time);
    future.whenComplete((value, failure) -> timer.close());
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
    Runnable logged =
        () -> {
          try {
            task.run();
          } catch (RuntimeException thrown) {
            LOG.log(System.Logger.Level.ERROR, "The Ably binding failed unexpectedly", thrown);
          }
        };
    ScheduledFuture<?> timer =
        loop.schedule(logged, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
    return () -> timer.cancel(false);
  }

  @Override
  public void execute(Runnable task) {
    schedule(task, Duration.ZERO);
  }

  private static Thread daemon(Runnable task, String role) {
    Thread thread = new Thread(task, "ai-transport-ably-" + role + "-" + THREADS.incrementAndGet());
    thread.setDaemon(true);
    return thread;
  }
}
