package dev.aitransport.spi.internal;

import dev.aitransport.spi.TransportException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Logs a failure so that it can be found. Another library's exception text may quote a message or a
 * key, so a warning has the causes and their frames, and only the debug log has the text.
 */
public final class FailureLog {
  private static final int MAX_CAUSES = 32;

  private FailureLog() {}

  public static void warn(System.Logger log, String what, Throwable thrown) {
    Throwable cause = Failures.unwrap(thrown);
    if (log.isLoggable(System.Logger.Level.WARNING)) {
      Throwable redacted = redact(cause, Collections.newSetFromMap(new IdentityHashMap<>()));
      Explanation known = Explanation.of(cause);
      String fix = known == null ? "" : ". " + known.getMessage();
      log.log(System.Logger.Level.WARNING, what + ": " + summary(redacted) + fix, redacted);
    }
    log.log(System.Logger.Level.DEBUG, what, cause);
  }

  /** For logs that print one line: the chain, and where it began. */
  private static String summary(Throwable redacted) {
    List<String> chain = new ArrayList<>();
    Throwable root = redacted;
    for (Throwable link = redacted; link != null; link = link.getCause()) {
      chain.add(link.toString());
      root = link;
    }
    boolean foreign = root instanceof Redacted copy && copy.foreign;
    StackTraceElement[] frames = root.getStackTrace();
    return String.join(", caused by ", chain)
        + (foreign && frames.length > 0 ? " at " + frames[0] : "");
  }

  private static Throwable redact(Throwable thrown, Set<Throwable> seen) {
    seen.add(thrown);
    Throwable cause = thrown.getCause();
    Throwable copy =
        new Redacted(thrown, cause != null && isNew(cause, seen) ? redact(cause, seen) : null);
    for (Throwable suppressed : thrown.getSuppressed()) {
      if (isNew(suppressed, seen) && !(suppressed instanceof Explanation)) {
        copy.addSuppressed(redact(suppressed, seen));
      }
    }
    return copy;
  }

  private static boolean isNew(Throwable thrown, Set<Throwable> seen) {
    return seen.size() < MAX_CAUSES && !seen.contains(thrown);
  }

  @SuppressWarnings("OverrideThrowableToString") // A trace should read as the original's would.
  private static final class Redacted extends Exception {
    private static final long serialVersionUID = 1L;

    private final boolean foreign;

    Redacted(Throwable original, @Nullable Throwable cause) {
      super(
          original instanceof TransportException ours
              ? ours.getMessage() + " (code " + ours.code() + ")"
              : original.getClass().getName(),
          cause);
      foreign = !(original instanceof TransportException);
      setStackTrace(original.getStackTrace());
    }

    @Override
    public String toString() {
      return String.valueOf(getMessage());
    }
  }
}
