package dev.aitransport.springai.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.chat.prompt.Prompt;

/** Follows a question through the advisors, to learn what later prompts should hold of it. */
final class AdvisedQuestion {
  private final List<UserMessage> asked;
  private volatile @Nullable UserMessage inMemory;
  private volatile @Nullable Message stored;
  private volatile @Nullable UserMessage changed;

  AdvisedQuestion(Prompt prompt) {
    this.asked = latestQuestions(prompt);
  }

  void reachedMemory(Prompt advised) {
    if (inMemory == null) {
      inMemory = lastOf(latestQuestions(advised));
    }
  }

  /** A chat memory's version is the one that prompts recall, whatever came before it. */
  void wasStored(Message version) {
    stored = version;
  }

  /** Returns the question as the first memory advisor got it. */
  @Nullable Message inMemory() {
    return inMemory;
  }

  /** A mask must last, but text that retrieval adds must not pile up. */
  void reachedModel(Prompt advised) {
    UserMessage question = lastOf(asked);
    List<UserMessage> sent = latestQuestions(advised);
    if (question != null && sent.stream().noneMatch(message -> holds(message, question))) {
      changed = lastOf(sent);
    }
  }

  @Nullable Message remembered() {
    if (stored != null) {
      return stored;
    }
    return inMemory != null ? inMemory : changed;
  }

  private static boolean holds(UserMessage message, UserMessage question) {
    return SpringAiMessages.textOf(message).contains(SpringAiMessages.textOf(question))
        && SpringAiMessages.filesOf(message).containsAll(SpringAiMessages.filesOf(question));
  }

  /**
   * Returns what users said that is now being answered. An advisor may have added a message there.
   */
  private static List<UserMessage> latestQuestions(Prompt prompt) {
    List<Message> messages = TurnPrompt.of(prompt.getInstructions(), false).upToQuestion();
    int start = messages.size();
    while (start > 0 && !isOfAnAnswer(messages.get(start - 1))) {
      start--;
    }
    return messages.subList(start, messages.size()).stream()
        .filter(UserMessage.class::isInstance)
        .map(UserMessage.class::cast)
        .toList();
  }

  private static boolean isOfAnAnswer(Message message) {
    return switch (message.getMessageType()) {
      case ASSISTANT, TOOL -> true;
      case USER, SYSTEM -> false;
    };
  }

  private static @Nullable UserMessage lastOf(List<UserMessage> messages) {
    return messages.isEmpty() ? null : messages.get(messages.size() - 1);
  }
}
