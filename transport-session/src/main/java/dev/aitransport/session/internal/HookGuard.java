package dev.aitransport.session.internal;

import dev.aitransport.spi.internal.FailureLog;
import dev.aitransport.spi.internal.Failures;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one conversation's failures findable, and a hook that throws from harming anything else.
 */
public final class HookGuard {
  public static final System.Logger LOG = System.getLogger("dev.aitransport.session");

  private static final int MAX_QUEUED_FAILURES = 1_000;
  private static final int MAX_NAME_LENGTH = 200;

  private record Failure(String what, Throwable cause) {}

  private final String sessionName;
  private final @Nullable Listeners<Failure> hook;

  public HookGuard(SessionSettings settings, String sessionName) {
    this.sessionName = sessionName;
    BiConsumer<String, Throwable> onFailure = settings.onFailure();
    if (onFailure == null) {
      hook = null;
    } else {
      hook =
          new Listeners<>(
              settings.executor(),
              MAX_QUEUED_FAILURES,
              thrown -> FailureLog.warn(LOG, "The onFailure hook threw", thrown));
      hook.add(failure -> onFailure.accept(failure.what(), failure.cause()));
    }
  }

  public void run(String what, Runnable callback) {
    try {
      callback.run();
    } catch (RuntimeException | Error thrown) {
      warn(what + " threw", thrown);
    }
  }

  /** A client chooses the name, and must not be able to write lines of its own to the log. */
  public static String loggable(String name) {
    return name.substring(0, Math.min(name.length(), MAX_NAME_LENGTH))
        .replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
  }

  /** Returns how the log names a client. */
  public static String loggableClient(@Nullable String clientId) {
    return clientId == null ? "a client without an id" : '"' + loggable(clientId) + '"';
  }

  /** Logs a failure, and gives it whole to the application's hook. */
  public void warn(String what, Throwable thrown) {
    String where = what + " on " + loggable(sessionName);
    FailureLog.warn(LOG, where, thrown);
    if (hook != null) {
      hook.emit(new Failure(where, Failures.unwrap(thrown)));
    }
  }
}
