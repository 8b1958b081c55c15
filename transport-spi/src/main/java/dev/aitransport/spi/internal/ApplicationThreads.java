package dev.aitransport.spi.internal;

import dev.aitransport.spi.Scheduler;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;

/** Where application code runs by default. It may block, so it stays off the shared scheduler. */
public final class ApplicationThreads {
  private static final String NAME = "ai-transport-app-";
  private static final int MAX_THREADS = 1_024;

  /** Until then, a virtual thread that blocks inside {@code synchronized} holds up the others. */
  private static final int FIRST_JAVA_WITHOUT_PINNING = 24;

  public static final Executor SHARED = create();

  private ApplicationThreads() {}

  /** An application's own scheduler, such as virtual time, runs its code too. */
  public static Executor beside(Scheduler scheduler) {
    return scheduler == Scheduler.shared() ? SHARED : scheduler;
  }

  private static Executor create() {
    if (Runtime.version().feature() >= FIRST_JAVA_WITHOUT_PINNING) {
      try {
        ThreadFactory threads = virtualThreads();
        return task -> threads.newThread(task).start();
      } catch (ReflectiveOperationException unavailable) {
        FailureLog.warn(
            System.getLogger(Scheduler.class.getName()), "Virtual threads are off", unavailable);
      }
    }
    return new GrowingPool(
        NAME, Math.max(8, 2 * Runtime.getRuntime().availableProcessors()), MAX_THREADS);
  }

  private static ThreadFactory virtualThreads() throws ReflectiveOperationException {
    Class<?> type = Class.forName("java.lang.Thread$Builder");
    Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
    type.getMethod("name", String.class, long.class).invoke(builder, NAME, 1L);
    type.getMethod("inheritInheritableThreadLocals", boolean.class).invoke(builder, false);
    return (ThreadFactory) type.getMethod("factory").invoke(builder);
  }
}
