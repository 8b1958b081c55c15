package dev.aitransport.session.internal;

import dev.aitransport.session.RunRequest;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import java.util.function.Predicate;

/** Runs the application's hooks so that one that throws harms nothing else. */
public final class Callbacks {
  public static final System.Logger LOG = System.getLogger("dev.aitransport.session");

  private Callbacks() {}

  public static void run(String what, Runnable callback) {
    try {
      callback.run();
    } catch (RuntimeException | AssertionError | LinkageError thrown) {
      warn(what + " threw", thrown);
    }
  }

  public static boolean allows(String hook, Predicate<RunRequest> policy, RunRequest request) {
    try {
      return policy.test(request);
    } catch (RuntimeException | AssertionError | LinkageError thrown) {
      warn("The " + hook + " hook threw, so the request is refused", thrown);
      return false;
    }
  }

  /**
   * Logs a failure. Foreign exception text may quote a message, so it shows only at debug level.
   */
  public static void warn(String what, Throwable thrown) {
    Throwable cause = Failures.unwrap(thrown);
    String detail =
        cause instanceof TransportException ours
            ? ours.getMessage() + " (code " + ours.code() + ")"
            : cause.getClass().getName();
    LOG.log(System.Logger.Level.WARNING, "{0}: {1}", what, detail);
    LOG.log(System.Logger.Level.DEBUG, what, cause);
  }
}
