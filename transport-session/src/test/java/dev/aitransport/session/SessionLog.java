package dev.aitransport.session;

import java.util.HashMap;
import java.util.Map;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/** Collects what sessions log. */
final class SessionLog {
  private SessionLog() {}

  static Map<Level, String> logOf(Runnable action) {
    Map<Level, String> lines = new HashMap<>();
    Handler handler =
        new Handler() {
          @Override
          public void publish(LogRecord entry) {
            lines.merge(entry.getLevel(), new SimpleFormatter().format(entry), String::concat);
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        };
    Logger log = Logger.getLogger("dev.aitransport.session");
    log.setLevel(Level.FINE);
    log.addHandler(handler);
    try {
      action.run();
    } finally {
      log.removeHandler(handler);
      log.setLevel(null);
    }
    return lines;
  }
}
