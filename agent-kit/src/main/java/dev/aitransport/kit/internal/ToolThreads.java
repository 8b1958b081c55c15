package dev.aitransport.kit.internal;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Where tools run by default. They may block, so they stay off the scheduler's threads. */
public final class ToolThreads {
  private static final int MAX_THREADS = 256;
  private static final int IDLE_SECONDS = 2;

  public static final Executor SHARED = create();

  private ToolThreads() {}

  /** An idle thread is used before a new one, and a task queues only when all are busy. */
  private static Executor create() {
    AtomicInteger count = new AtomicInteger();
    ThreadFactory daemons =
        task -> {
          // An inheritable thread-local would keep the first turn's user for every later one.
          Thread thread =
              new Thread(null, task, "ai-transport-tool-" + count.incrementAndGet(), 0, false);
          thread.setDaemon(true);
          return thread;
        };
    HandOff queue = new HandOff();
    RejectedExecutionHandler enqueue = (task, pool) -> queue.put(task);
    return new ThreadPoolExecutor(
        0, MAX_THREADS, IDLE_SECONDS, TimeUnit.SECONDS, queue, daemons, enqueue);
  }

  private static final class HandOff extends LinkedTransferQueue<Runnable> {
    private static final long serialVersionUID = 1L;

    @Override
    public boolean offer(Runnable task) {
      return tryTransfer(task);
    }
  }
}
