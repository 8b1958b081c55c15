package dev.aitransport.ably.internal;

import io.ably.lib.types.ClientOptions;
import io.ably.lib.util.Log;

/**
 * Keeps ably-java's log off standard output, where it goes by default. It has one log for the whole
 * JVM, which each new client sets anew.
 */
final class AblyLog {
  private static final System.Logger LOG = System.getLogger("io.ably");

  private AblyLog() {}

  static void redirect(ClientOptions options) {
    boolean chosen =
        options.logHandler != null
            || (options.logLevel != 0 && options.logLevel != Log.defaultLevel);
    if (!chosen) {
      options.logLevel = Log.level;
      options.logHandler = Log.defaultHandler.equals(Log.handler) ? AblyLog::forward : Log.handler;
    }
  }

  /** What matters also fails a future, so this is detail. The throwable may quote a message. */
  private static void forward(int severity, String tag, String text, Throwable thrown) {
    LOG.log(System.Logger.Level.DEBUG, () -> tag + ": " + AblyErrors.withoutCredentials(text));
  }
}
