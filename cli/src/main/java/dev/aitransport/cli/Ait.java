package dev.aitransport.cli;

import dev.aitransport.cli.internal.Commands;
import dev.aitransport.cli.internal.Console;
import dev.aitransport.cli.internal.Logs;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The entry point of {@code bin/ait}. */
public final class Ait {
  private static final int STOP_SECONDS = 15;

  private Ait() {}

  /** Runs one command and exits with its status. */
  public static void main(String[] args) {
    Console console =
        new Console(
            System.in,
            new FileOutputStream(FileDescriptor.out),
            System.err,
            System.getenv(),
            Boolean.getBoolean("ait.terminal.in"),
            Boolean.getBoolean("ait.terminal.out"));
    // Whatever a library prints must not mix with results.
    System.setOut(System.err);
    Logs.sendTo(console);

    CompletableFuture<Integer> status = new CompletableFuture<>();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stopCleanly(console, status)));
    status.complete(Commands.run(console, args));
    System.exit(status.join());
  }

  /** For a command that runs until it is stopped, a signal is the normal end, with status 0. */
  private static void stopCleanly(Console console, CompletableFuture<Integer> status) {
    if (!status.isDone() && console.requestStop()) {
      Runtime.getRuntime().halt(status.completeOnTimeout(1, STOP_SECONDS, TimeUnit.SECONDS).join());
    }
  }
}
