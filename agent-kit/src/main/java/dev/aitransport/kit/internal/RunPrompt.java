package dev.aitransport.kit.internal;

import dev.aitransport.spi.internal.RunIdentity;
import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** A prompt that knows its run. Messages have no place for that which would leave them equal. */
public final class RunPrompt<M> extends AbstractList<M> implements RandomAccess {
  private final List<M> messages;
  private final RunIdentity run;

  public RunPrompt(List<M> messages, RunIdentity run) {
    this.messages = List.copyOf(messages);
    this.run = run;
  }

  /** Returns the run that made a prompt, or else the one whose responder this thread is in. */
  public static @Nullable RunIdentity runOf(List<?> prompt) {
    return prompt instanceof RunPrompt<?> made ? made.run : RunIdentity.responding();
  }

  @Override
  public M get(int index) {
    return messages.get(index);
  }

  @Override
  public int size() {
    return messages.size();
  }
}
