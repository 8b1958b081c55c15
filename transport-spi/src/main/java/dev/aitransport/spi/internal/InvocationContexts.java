package dev.aitransport.spi.internal;

import java.util.Objects;
import java.util.function.UnaryOperator;

/** Runs tasks in an invocation's context, and knows which one a thread is in. */
public final class InvocationContexts {
  private static final ThreadLocal<UnaryOperator<Runnable>> CURRENT = new ThreadLocal<>();

  private InvocationContexts() {}

  /** Returns the context that this thread is in, or one that changes nothing. */
  public static UnaryOperator<Runnable> current() {
    return Objects.requireNonNullElse(CURRENT.get(), UnaryOperator.identity());
  }

  /** Runs a task on this thread. */
  public static void run(UnaryOperator<Runnable> context, Runnable task) {
    UnaryOperator<Runnable> outer = CURRENT.get();
    CURRENT.set(context);
    try {
      context.apply(task).run();
    } finally {
      CURRENT.set(outer);
    }
  }
}
