package dev.aitransport.langchain4j.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.SystemMessage;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.memory.chat.TokenWindowChatMemory;
import dev.langchain4j.model.TokenCountEstimator;
import java.lang.reflect.Field;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes empty memories with the window of one that an application's provider gave for a real id, so
 * that its store is not written and its choices for that id hold.
 *
 * @param seed what each copy begins with
 */
record WindowCopies(ChatMemory original, List<ChatMessage> seed) {
  private static final System.Logger LOG = System.getLogger(LangChain4jAgent.class.getName());

  /**
   * Returns null for any memory but LangChain4j's two windows.
   *
   * @param again asks the provider for the same id once more
   */
  static @Nullable WindowCopies of(ChatMemory original, Supplier<ChatMemory> again) {
    try {
      ChatMemory blank = blankLike(original);
      if (blank == null) {
        return null;
      }
      // Only a memory that is new each time, with no store behind it, holds no conversation.
      Field store = Fields.named(original.getClass(), "store");
      ChatMemory second =
          store.get(original).getClass() == store.get(blank).getClass() ? again.get() : original;
      return new WindowCopies(
          original,
          isSame(second, original)
              ? original.messages().stream().filter(SystemMessage.class::isInstance).toList()
              : List.copyOf(second.messages()));
    } catch (ReflectiveOperationException changed) {
      LOG.log(
          System.Logger.Level.WARNING,
          "Cannot copy the window of "
              + original.getClass().getName()
              + ", so its provider is asked with a new id in each turn. Use a tested version of LangChain4j");
      return null;
    }
  }

  @SuppressWarnings("ReferenceEquality") // A provider may keep its memories.
  private static boolean isSame(ChatMemory one, ChatMemory other) {
    return one == other;
  }

  private static @Nullable ChatMemory blankLike(ChatMemory original)
      throws ReflectiveOperationException {
    if (original.getClass() == MessageWindowChatMemory.class) {
      return MessageWindowChatMemory.builder().id(original.id()).maxMessages(1).build();
    }
    if (original.getClass() == TokenWindowChatMemory.class) {
      Object estimator =
          Fields.named(TokenWindowChatMemory.class, "tokenCountEstimator").get(original);
      return TokenWindowChatMemory.builder()
          .id(original.id())
          .maxTokens(1, (TokenCountEstimator) estimator)
          .build();
    }
    return null;
  }

  ChatMemory next() {
    try {
      ChatMemory copy = requireNonNull(blankLike(original));
      Field store = Fields.named(copy.getClass(), "store");
      Object ownStore = store.get(copy);
      Fields.copy(original, copy);
      store.set(copy, ownStore);
      copy.add(seed);
      return copy;
    } catch (ReflectiveOperationException reachedBefore) {
      throw new IllegalStateException(reachedBefore);
    }
  }
}
