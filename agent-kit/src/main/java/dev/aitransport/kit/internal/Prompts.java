package dev.aitransport.kit.internal;

import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.MessageMapper.Kind;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIMessage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds places in a prompt. */
public final class Prompts {
  private Prompts() {}

  /** Returns the position of the last user message, or -1. */
  static <M> int lastQuestion(List<M> prompt, MessageMapper<M> mapper) {
    int at = prompt.size() - 1;
    while (at >= 0 && mapper.kindOf(prompt.get(at)) != Kind.USER) {
      at--;
    }
    return at;
  }

  /** Returns whether the user message at this position was added to the run after it answered. */
  public static <M> boolean steers(List<M> prompt, int at, MessageMapper<M> mapper) {
    for (int i = at - 1; i >= 0; i--) {
      M message = prompt.get(i);
      if (mapper.kindOf(message) == Kind.ROUND && !TurnTaking.isFiller(message, mapper)) {
        return mapper.readRound(message).attributes().containsKey(NoteKeys.OWN);
      }
    }
    return false;
  }

  static <M> boolean endsWith(Kind kind, List<M> prompt, MessageMapper<M> mapper) {
    return !prompt.isEmpty() && mapper.kindOf(prompt.get(prompt.size() - 1)) == kind;
  }

  /** Returns null for a message of the application's own that the wire could not hold. */
  static <M> @Nullable UIMessage readUserOrNull(M message, MessageMapper<M> mapper) {
    try {
      return mapper.readUser(message);
    } catch (TransportException notForTheWire) {
      return null;
    }
  }
}
