package dev.aitransport.springai.internal;

import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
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
  List<Message> over(List<Message> past, boolean mayFill) {
    List<Message> held = memory.get(id);
    List<Message> system = held.stream().filter(SystemMessage.class::isInstance).toList();
    if (memory instanceof MessageWindowChatMemory
        && Fields.named("maxMessages", memory) instanceof Integer size) {
      ChatMemory alike = MessageWindowChatMemory.builder().maxMessages(size).build();
      return new MemoryWindow(alike, id).filledWith(concat(system, past));
    }
    List<Message> answered = withoutOpenQuestion(TurnPrompt.withoutSystem(held));
    if (answered.isEmpty() ? past.isEmpty() : endsWith(past, answered)) {
      return concat(system, past.subList(past.size() - answered.size(), past.size()));
    }
    return held.isEmpty() && mayFill ? filledWith(past) : triedOut(past);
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
      List<Message> kept = over(past, false);
      memory.clear(id);
      filledWith(kept);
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

  /** Compares no metadata, which a database does not keep. */
  static boolean endsWith(List<Message> messages, List<Message> end) {
    int offset = messages.size() - end.size();
    return offset >= 0
        && IntStream.range(0, end.size())
            .allMatch(i -> saysTheSame(messages.get(offset + i), end.get(i)));
  }

  private static boolean saysTheSame(Message one, Message other) {
    return one.getMessageType() == other.getMessageType()
        && SpringAiMessages.textOf(one).equals(SpringAiMessages.textOf(other));
  }

  private static List<Message> concat(List<Message> first, List<Message> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
