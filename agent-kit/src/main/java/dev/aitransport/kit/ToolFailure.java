package dev.aitransport.kit;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Thrown from {@link Toolbox#run} when the application's own handler has dealt with a tool's
 * exception. Readers get what {@code toolErrors} says of the cause, as for any other exception.
 */
public final class ToolFailure extends Exception {
  private static final long serialVersionUID = 1L;

  private final @Nullable String textForTheModel;

  private ToolFailure(@Nullable String textForTheModel, Throwable cause) {
    super(requireNonNull(cause, "cause"));
    this.textForTheModel = textForTheModel;
  }

  /** Returns a failure of which the model is told this text, in later turns too. */
  public static ToolFailure toldAs(String textForTheModel, Throwable cause) {
    return new ToolFailure(requireNonNull(textForTheModel, "textForTheModel"), cause);
  }

  /** Returns a failure whose cause fails the whole reply. No further tool starts. */
  public static ToolFailure endingReply(Throwable cause) {
    return new ToolFailure(null, cause);
  }

  /** Returns what the model is told, or null if the reply ends. */
  public @Nullable String textForTheModel() {
    return textForTheModel;
  }

  @Override
  public synchronized Throwable getCause() {
    return requireNonNull(super.getCause());
  }
}
