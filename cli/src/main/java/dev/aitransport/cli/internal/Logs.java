package dev.aitransport.cli.internal;

import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/** Shows this project's warnings as single lines, and nothing else unless AIT_DEBUG is set. */
public final class Logs extends Handler {
  // The log manager holds loggers weakly, and would forget the levels.
  private static final Logger OURS = Logger.getLogger("dev.aitransport");
  private static final Logger ABLY = Logger.getLogger("io.ably");

  private final Console console;
  private final boolean debug;

  private Logs(Console console) {
    this.console = console;
    this.debug = console.env("AIT_DEBUG").isPresent();
  }

  public static void sendTo(Console console) {
    Logs logs = new Logs(console);
    LogManager.getLogManager().reset();
    Logger root = Logger.getLogger("");
    root.addHandler(logs);
    root.setLevel(logs.debug ? Level.INFO : Level.OFF);
    OURS.setLevel(logs.debug ? Level.FINE : Level.WARNING);
    ABLY.setLevel(logs.debug ? Level.FINE : Level.OFF);
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, thrown) -> OURS.log(Level.FINE, "Uncaught in " + thread.getName(), thrown));
  }

  @Override
  public void publish(LogRecord entry) {
    console.note(new SimpleFormatter().formatMessage(entry));
    if (debug && entry.getThrown() != null) {
      entry.getThrown().printStackTrace(console.err());
    }
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
