package dev.aitransport.spi.internal;

import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Which run a reply is for, and who asked. It reaches the tool loop, which sees only messages.
 *
 * @param clientId whom the work is done for: the asker, or the approver of a call
 * @param askerId who asked for the run, or for the one that it is a fork of
 * @param context wraps a task so that it runs in the context of the run's invocation
 */
public record RunIdentity(
    String sessionName,
    String runId,
    @Nullable String clientId,
    @Nullable String askerId,
    UnaryOperator<Runnable> context) {
  private static final ThreadLocal<RunIdentity> RESPONDING = new ThreadLocal<>();

  public RunIdentity(String sessionName, String runId, @Nullable String clientId) {
    this(sessionName, runId, clientId, clientId, UnaryOperator.identity());
  }

  /** Runs a task on this thread, in the invocation's context. */
  public void run(Runnable task) {
    InvocationContexts.run(context, task);
  }

  /** Returns the run whose responder this thread is in, or null. */
  public static @Nullable RunIdentity responding() {
    return RESPONDING.get();
  }

  /** Calls this run's responder. */
  public <T> T respond(Callable<T> responder) throws Exception {
    RunIdentity outer = RESPONDING.get();
    RESPONDING.set(this);
    try {
      return responder.call();
    } finally {
      RESPONDING.set(outer);
    }
  }
}
