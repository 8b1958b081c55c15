package dev.aitransport.session.internal;

import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.internal.ApplicationThreads;
import dev.aitransport.spi.internal.FailureLog;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Gives tasks to an executor of the application's from a thread that holds no lock of ours, since
 * that executor may run them in the caller, block, or refuse.
 */
public final class ApplicationExecutor implements Executor {
  private final Executor target;
  private final Executor handOver;
  private final AtomicBoolean warned = new AtomicBoolean();

  private ApplicationExecutor(Executor target, Executor handOver) {
    this.target = target;
    this.handOver = handOver;
  }

  /** Returns where application code runs, given what the application chose. */
  public static Executor of(@Nullable Executor executor, @Nullable Scheduler scheduler) {
    if (executor == null) {
      return scheduler == null ? ApplicationThreads.SHARED : scheduler;
    }
    return new ApplicationExecutor(
        executor, ApplicationThreads.beside(scheduler == null ? Scheduler.shared() : scheduler));
  }

  @Override
  public void execute(Runnable task) {
    handOver.execute(() -> submit(task));
  }

  /** A refused task runs here instead, as a run or a future would otherwise wait for ever. */
  private void submit(Runnable task) {
    try {
      target.execute(task);
    } catch (RejectedExecutionException refused) {
      if (warned.compareAndSet(false, true)) {
        FailureLog.warn(
            HookGuard.LOG, "The executor refused a task; such tasks run on our threads", refused);
      }
      task.run();
    }
  }
}
