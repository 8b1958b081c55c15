package dev.aitransport.spi.internal;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Which run a reply is for, and who asked. It reaches the tool loop, which sees only messages. */
public record RunIdentity(String sessionName, String runId, @Nullable String clientId) {
  private static final ThreadLocal<RunIdentity> RESPONDING = new ThreadLocal<>();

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
