package dev.aitransport.session.internal.agent;

import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Brings a context to the agent's own {@code handle}, past any agents that wrap it. */
public final class OfferedContext {
  private static final ThreadLocal<UnaryOperator<Runnable>> OFFERED = new ThreadLocal<>();

  private OfferedContext() {}

  public static <T> T during(UnaryOperator<Runnable> context, Supplier<T> handle) {
    UnaryOperator<Runnable> outer = OFFERED.get();
    OFFERED.set(Objects.requireNonNull(context, "context"));
    try {
      return handle.get();
    } finally {
      OFFERED.set(outer);
    }
  }

  static UnaryOperator<Runnable> current() {
    return Objects.requireNonNullElse(OFFERED.get(), UnaryOperator.identity());
  }
}
