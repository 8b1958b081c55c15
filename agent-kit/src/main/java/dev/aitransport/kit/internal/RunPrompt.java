package dev.aitransport.kit.internal;

import dev.aitransport.spi.internal.RunIdentity;
import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;

/** A prompt that knows its run. Messages have no place for that which would leave them equal. */
public final class RunPrompt<M> extends AbstractList<M> implements RandomAccess {
  private final List<M> messages;
  private final RunIdentity run;

  public RunPrompt(List<M> messages, RunIdentity run) {
    this.messages = List.copyOf(messages);
    this.run = run;
  }

  public RunIdentity run() {
    return run;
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
