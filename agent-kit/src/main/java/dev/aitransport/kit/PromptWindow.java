package dev.aitransport.kit;

import dev.aitransport.kit.internal.Prompts;
import dev.aitransport.spi.internal.Require;
import java.util.List;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * Bounds a prompt by leaving out its oldest turns. A turn is a question with all that answers it,
 * so no call is parted from its result. The latest turn is always sent, however large it is. System
 * messages stay, and are not counted.
 *
 * @param <M> the framework's message type
 */
public final class PromptWindow<M> {
  private final long limit;
  private final ToIntFunction<? super M> sizeOf;

  private PromptWindow(long limit, ToIntFunction<? super M> sizeOf) {
    this.limit = limit;
    this.sizeOf = sizeOf;
  }

  /** Returns the window that leaves out nothing. */
  public static <M> PromptWindow<M> unbounded() {
    return new PromptWindow<>(Long.MAX_VALUE, message -> 0);
  }

  /** Returns a window of at most this many of the framework's messages. */
  public static <M> PromptWindow<M> ofMessages(int messages) {
    return new PromptWindow<>(Require.positive(messages, "A window's messages"), message -> 1);
  }

  /** Returns a window of at most this many tokens, as the application counts each message's. */
  public static <M> PromptWindow<M> ofTokens(int tokens, ToIntFunction<? super M> counter) {
    return new PromptWindow<>(
        Require.positive(tokens, "A window's tokens"), Objects.requireNonNull(counter, "counter"));
  }

  /** Returns whether this window can leave anything out. */
  public boolean isBounded() {
    return limit != Long.MAX_VALUE;
  }

  /** Returns the part of a prompt that fits. */
  public List<M> apply(List<M> prompt, MessageMapper<M> mapper) {
    int start = prompt.size();
    long size = 0;
    for (int i = prompt.size() - 1; i >= 0; i--) {
      MessageMapper.Kind kind = mapper.kindOf(prompt.get(i));
      size += kind == MessageMapper.Kind.OTHER ? 0 : sizeOf.applyAsInt(prompt.get(i));
      if (size > limit && start < prompt.size()) {
        return Stream.concat(
                prompt.subList(0, start).stream()
                    .filter(message -> mapper.kindOf(message) == MessageMapper.Kind.OTHER),
                prompt.subList(start, prompt.size()).stream())
            .toList();
      }
      start = kind == MessageMapper.Kind.USER && !Prompts.steers(prompt, i, mapper) ? i : start;
    }
    return prompt;
  }
}
