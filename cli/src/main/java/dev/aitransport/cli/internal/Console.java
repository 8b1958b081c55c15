package dev.aitransport.cli.internal;

import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What a command has of its process: streams, environment and the signal to stop. */
public final class Console {
  private final InputStream in;
  private final PrintWriter out;
  private final PrintWriter err;
  private final Map<String, String> environment;
  private final boolean terminalIn;
  private final boolean terminalOut;
  private final CompletableFuture<Void> stop = new CompletableFuture<>();
  private volatile boolean stoppable;

  public Console(
      InputStream in,
      OutputStream out,
      OutputStream err,
      Map<String, String> environment,
      boolean terminalIn,
      boolean terminalOut) {
    this.in = in;
    this.out = new PrintWriter(out, true, StandardCharsets.UTF_8);
    this.err = new PrintWriter(err, true, StandardCharsets.UTF_8);
    this.environment = environment;
    this.terminalIn = terminalIn;
    this.terminalOut = terminalOut;
  }

  public InputStream in() {
    return in;
  }

  /** For results only. */
  public PrintWriter out() {
    return out;
  }

  public PrintWriter err() {
    return err;
  }

  /** Writes one line to standard error, whatever the text holds. */
  public void note(String text) {
    err.println("ait: " + SafeText.oneLine(text));
  }

  /** Returns a variable without the space around it, or nothing if it is unset or blank. */
  public Optional<String> env(String name) {
    return Optional.ofNullable(environment.get(name))
        .map(String::strip)
        .filter(value -> !value.isEmpty());
  }

  /** Returns whether a person types at a terminal that can be redrawn. */
  public boolean isInteractive() {
    return terminalIn && canStyle();
  }

  /** Returns the text in a style, if standard output shows styles. */
  public String styled(Style style, String text) {
    return canStyle() && env("NO_COLOR").isEmpty() ? style.apply(text) : text;
  }

  private boolean canStyle() {
    return terminalOut && !env("TERM").orElse("dumb").equals("dumb");
  }

  /** Completes on SIGTERM or Ctrl-C. Once this is called, the process waits for the command. */
  public CompletableFuture<Void> stopRequested() {
    stoppable = true;
    return stop;
  }

  /** Asks the command to stop, and returns whether it listens for that. */
  public boolean requestStop() {
    stop.complete(null);
    return stoppable;
  }
}
