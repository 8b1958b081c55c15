package dev.aitransport.ably.internal;

import dev.aitransport.spi.internal.FailureLog;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks in order on another executor, a bounded number at once, without threads of its own.
 */
final class BoundedExecutor implements Executor {
  private static final System.Logger LOG = System.getLogger(BoundedExecutor.class.getName());

  private final Executor threads;
  private final Queue<Runnable> waiting = new ArrayDeque<>();
  private int free;

  BoundedExecutor(Executor threads, int atOnce) {
    this.threads = threads;
    this.free = atOnce;
  }

  @Override
  public void execute(Runnable task) {
    synchronized (this) {
      waiting.add(task);
      if (free == 0) {
        return;
      }
      free--;
    }
    threads.execute(this::drain);
  }

  private void drain() {
    for (Runnable task = next(); task != null; task = next()) {
      try {
        task.run();
      } catch (RuntimeException | Error thrown) {
        FailureLog.warn(LOG, "A channel's task threw", thrown);
      }
    }
  }

  private synchronized @Nullable Runnable next() {
    Runnable task = waiting.poll();
    if (task == null) {
      free++;
    }
    return task;
  }
}
