package dev.aitransport.springai.internal;

import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.SystemMessage;
import org.springframework.ai.chat.messages.UserMessage;

/** Relates what an application's memory holds to a conversation's past on the channel. */
record MemoryWindow(ChatMemory memory, String id) {
  /**
   * Returns what the memory would hold had it been given this past alone. System messages that it
   * holds are the application's, and stay.
   *
   * @param mayFill whether a memory that has lost the conversation may be given it again
   */
  List<Message> over(List<Message> onChannel, boolean mayFill) {
    List<Message> held = memory.get(id);
    List<Message> past = StoredAnswer.withoutEarlierRounds(onChannel, held);
    List<Message> system = held.stream().filter(SystemMessage.class::isInstance).toList();
    if (memory instanceof MessageWindowChatMemory
        && Fields.named("maxMessages", memory) instanceof Integer size) {
      ChatMemory alike = MessageWindowChatMemory.builder().maxMessages(size).build();
      return new MemoryWindow(alike, id).filledWith(concat(system, past));
    }
    List<Message> said = TurnPrompt.withoutSystem(held);
    for (List<Message> answered : List.of(withoutOpenQuestion(said), withoutUnanswered(said))) {
      if (answered.isEmpty() ? past.isEmpty() : endsWith(past, answered)) {
        return concat(system, past.subList(past.size() - answered.size(), past.size()));
      }
    }
    try {
      return held.isEmpty() && mayFill ? filledWith(past) : triedOut(past);
    } catch (RuntimeException refused) {
      // Without the agent nothing would write this, so it must not fail the turn.
      Warnings.once(
          "The ChatMemory %s refused the conversation's past, so prompts get about as many messages as it holds. For its own rule to apply, let it take any id and every earlier message"
              .formatted(memory.getClass().getName()),
          refused);
      return concat(system, said.isEmpty() ? past : lastTurns(past, said.size()));
    }
  }

  private static List<Message> lastTurns(List<Message> past, int atLeast) {
    int start = Math.max(0, past.size() - atLeast);
    while (start > 0 && !(past.get(start) instanceof UserMessage)) {
      start--;
    }
    return past.subList(start, past.size());
  }

  /** Adds a message, and returns it in the memory's words, since a store may redact it. */
  Message store(Message message) {
    List<Message> before = TurnPrompt.withoutSystem(memory.get(id));
    memory.add(id, List.of(message));
    List<Message> after = TurnPrompt.withoutSystem(memory.get(id));
    if (after.isEmpty() || endsWith(before, after)) {
      return message;
    }
    Message last = after.get(after.size() - 1);
    // Another turn may have written meanwhile.
    boolean isIt =
        last.getMessageType() == message.getMessageType()
            && endsWith(before, after.subList(0, after.size() - 1));
    return isIt && !saysTheSame(last, message) ? last : message;
  }

  /** Returns the memory's last message, if that is a question. */
  @Nullable Message openQuestion() {
    List<Message> held = memory.get(id);
    return withoutOpenQuestion(held).size() < held.size() ? held.get(held.size() - 1) : null;
  }

  boolean holdsAnAnswer() {
    return memory.get(id).stream().anyMatch(AssistantMessage.class::isInstance);
  }

  void takeBackOpenQuestion() {
    if (memory instanceof MessageWindowChatMemory) {
      replaceWith(withoutOpenQuestion(memory.get(id)));
    }
  }

  /**
   * Removes the turns that an edit, a regenerate or a Stop has replaced. It does so only where they
   * follow what the channel has, or repeat its first question: any others may be in no other place.
   * Only Spring AI's own memory is known to show all that it stores.
   */
  void takeBackTo(List<Message> past, Message question) {
    if (!(memory instanceof MessageWindowChatMemory)) {
      return;
    }
    List<Message> held = TurnPrompt.withoutSystem(memory.get(id));
    boolean replaced =
        past.isEmpty()
            ? held.size() == 2 && saysTheSame(held.get(0), question)
            : !endsWith(past, held)
                && IntStream.range(2, held.size())
                    .anyMatch(n -> endsWith(past, held.subList(0, n)));
    if (replaced) {
      replaceWith(over(past, false));
    }
  }

  private void replaceWith(List<Message> kept) {
    List<Message> held = List.copyOf(memory.get(id));
    List<Message> copy = List.copyOf(kept);
    memory.clear(id);
    try {
      filledWith(copy);
    } catch (RuntimeException refused) {
      // The past may hold a message that the store has refused before.
      filledWith(held);
      Warnings.once(
          "A ChatMemory refused the conversation's past, and keeps a replaced turn", refused);
    }
  }

  /** Only the memory knows its rule, so it gets the past under an id of no conversation. */
  private List<Message> triedOut(List<Message> past) {
    String trial = UUID.randomUUID().toString();
    try {
      return new MemoryWindow(memory, trial).filledWith(past);
    } finally {
      memory.clear(trial);
    }
  }

  private List<Message> filledWith(List<Message> messages) {
    if (!messages.isEmpty()) {
      memory.add(id, messages);
    }
    return List.copyOf(memory.get(id));
  }

  private static List<Message> withoutOpenQuestion(List<Message> held) {
    int last = held.size() - 1;
    return last >= 0 && held.get(last) instanceof UserMessage ? held.subList(0, last) : held;
  }

  /** A question that was stopped or failed stays in the memory, but not in the past. */
  private static List<Message> withoutUnanswered(List<Message> held) {
    return IntStream.range(0, held.size())
        .filter(
            i ->
                !(held.get(i) instanceof UserMessage)
                    || (i + 1 < held.size() && !(held.get(i + 1) instanceof UserMessage)))
        .mapToObj(held::get)
        .toList();
  }

  /** Compares no metadata, which a database does not keep. */
  static boolean endsWith(List<Message> messages, List<Message> end) {
    int offset = messages.size() - end.size();
    return offset >= 0
        && IntStream.range(0, end.size())
            .allMatch(i -> saysTheSame(messages.get(offset + i), end.get(i)));
  }

  static boolean saysTheSame(Message one, Message other) {
    return one.getMessageType() == other.getMessageType()
        && SpringAiMessages.textOf(one).equals(SpringAiMessages.textOf(other));
  }

  private static List<Message> concat(List<Message> first, List<Message> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
