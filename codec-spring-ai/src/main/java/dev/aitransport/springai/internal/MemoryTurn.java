package dev.aitransport.springai.internal;

import dev.aitransport.kit.TurnContext;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.memory.ChatMemory;

/** What a memory must know to record a turn once, though the advisors may see it several times. */
final class MemoryTurn {
  private final TurnContext turn;
  private final boolean isRecorded;
  private final boolean isRepeated;
  private final String saidBefore;
  private volatile boolean suspended;

  /** {@code isRetry} is true if the advisors have had this very prompt before. */
  MemoryTurn(TurnPrompt prompt, ReplyParts reply, boolean isRetry) {
    this.turn = reply.turn();
    this.isRecorded =
        !ConversationIds.isOfNone(reply.advisorContext().get(ChatMemory.CONVERSATION_ID));
    this.isRepeated = isRetry || !prompt.rounds().isEmpty();
    this.saidBefore = RecalledMemory.textOf(prompt.rounds());
  }

  /** Says that what the advisors take for the whole answer will go on later. */
  void suspend() {
    suspended = true;
  }

  /** Returns whether an id is the channel's name, under which nothing else is likely to write. */
  boolean isOfTheChannel(String conversationId) {
    return turn.isKnown() && turn.sessionName().equals(conversationId);
  }

  /** False for a prompt of no conversation, which nothing will recall. */
  boolean isRecorded() {
    return isRecorded && !suspended;
  }

  /** Returns whether the advisors have had this question before. */
  boolean isRepeated() {
    return isRepeated;
  }

  /** Returns the whole answer, of which the advisors saw only the end. */
  String answerEndingIn(@Nullable String text) {
    return saidBefore + Objects.requireNonNullElse(text, "");
  }
}
