package dev.aitransport.spi.internal;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What an invocation's context also implements if it knows whose request it comes from. */
public interface RequestContext {
  /** Returns false if the request is known to be someone else's than this client's. */
  boolean isOf(@Nullable String clientId);

  /** Returns a context that still traces the run, and has nothing of the request's user. */
  UnaryOperator<Runnable> withoutUser();

  /** Runs a task that logs, with the request's diagnostic context. */
  void log(Runnable task);
}
