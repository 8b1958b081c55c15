package dev.aitransport.cli.internal;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import java.util.function.Supplier;

/** Ends a command with one line and an exit status. */
public final class CommandFailure extends RuntimeException {
  public static final int FAILED = 1;
  static final int BAD_INPUT = 2;

  private static final long serialVersionUID = 1L;

  private final int status;

  private CommandFailure(int status, String message) {
    super(message);
    this.status = status;
  }

  /** An argument, a variable or a file is wrong. */
  public static CommandFailure badInput(String message) {
    return new CommandFailure(BAD_INPUT, message);
  }

  /** The command was understood, but could not be carried out. */
  public static CommandFailure failed(String message) {
    return new CommandFailure(FAILED, message);
  }

  /** Runs a step in which the library can only object to the named argument or variable. */
  public static <T> T blaming(String input, Supplier<T> step) {
    try {
      return step.get();
    } catch (TransportException refused) {
      throw badInput(input + ": " + refused.getMessage());
    }
  }

  /** Returns the line and the status for anything that a command threw. */
  public static CommandFailure of(Throwable thrown) {
    Throwable cause = Failures.unwrap(thrown);
    if (cause instanceof CommandFailure failure) {
      return failure;
    }
    if (cause instanceof TransportException ours) {
      return ours.code() == TransportException.INVALID_ARGUMENT
          ? badInput(String.valueOf(ours.getMessage()))
          : failed(ours.getMessage() + " (code " + ours.code() + ")");
    }
    return failed("unexpected " + cause + "; set AIT_DEBUG=1 for details");
  }

  public int status() {
    return status;
  }
}
