package dev.aitransport.springai.internal;

import dev.aitransport.kit.TurnContext;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.messages.Message;

/** What a memory must know to record a turn once, though the advisors may see it several times. */
final class MemoryTurn {
  private final TurnContext turn;
  private final boolean isRecorded;
  private final boolean isRepeated;
  private final boolean isResumed;
  private final String saidBefore;
  private final List<Message> earlierTurns;
  private final List<Message> conversation;
  private volatile boolean suspended;

  /** {@code isRetry} is true if the advisors have had this very prompt before. */
  MemoryTurn(TurnPrompt prompt, ReplyParts reply, boolean isRetry) {
    this.turn = reply.turn();
    this.isRecorded =
        !ConversationIds.isOfNone(reply.advisorContext().get(ChatMemory.CONVERSATION_ID));
    this.isResumed = !prompt.rounds().isEmpty();
    this.isRepeated = isRetry || isResumed;
    this.earlierTurns = prompt.earlierTurns();
    this.conversation = reply.messages().conversation();
    this.saidBefore = RecalledMemory.textOf(prompt.rounds());
  }

  /** Says that what the advisors take for the whole answer will go on later. */
  void suspend() {
    suspended = true;
  }

  /** Returns whether an id is the channel's own, under which nothing else is likely to write. */
  boolean isOfTheChannel(String conversationId) {
    return turn.isKnown() && ConversationIds.of(turn).equals(conversationId);
  }

  /** False for a prompt of no conversation, which nothing will recall. */
  boolean isRecorded() {
    return isRecorded && !suspended;
  }

  /** Returns whether the advisors have had this question before. */
  boolean isRepeated() {
    return isRepeated;
  }

  /** Returns whether an earlier run has recorded the question, in whatever words. */
  boolean isResumed() {
    return isResumed;
  }

  /** Returns the texts of earlier turns, as the model or readers have them, beyond any window. */
  Set<String> pastTexts() {
    return Stream.of(earlierTurns, TurnPrompt.of(conversation, false).earlierTurns())
        .flatMap(past -> RecalledMemory.withoutCalls(past).stream())
        .map(SpringAiMessages::textOf)
        .collect(Collectors.toSet());
  }

  /** Returns the whole answer, of which the advisors saw only the end. */
  String answerEndingIn(@Nullable String text) {
    return saidBefore + Objects.requireNonNullElse(text, "");
  }
}
