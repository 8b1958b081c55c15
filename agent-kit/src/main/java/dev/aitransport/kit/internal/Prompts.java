package dev.aitransport.kit.internal;

import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.MessageMapper.Kind;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIMessage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds places in a prompt. */
final class Prompts {
  private Prompts() {}

  /** Returns the position of the last user message, or -1. */
  static <M> int lastQuestion(List<M> prompt, MessageMapper<M> mapper) {
    int at = prompt.size() - 1;
    while (at >= 0 && mapper.kindOf(prompt.get(at)) != Kind.USER) {
      at--;
    }
    return at;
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
