package dev.aitransport.springai.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.UserMessage;

/** A chat memory that writes to the application's, and recalls the channel's conversation. */
final class RecalledMemory implements ChatMemory {
  /** What the kit puts where a turn has no answer. */
  private static final String NO_ANSWER = "(no answer)";

  private final ChatMemory own;
  private final @Nullable TurnPrompt prompt;
  private final MemoryTurn turn;
  private final boolean insideLoop;
  private final AdvisedQuestion question;
  private final StoredAnswer answer;
  private final Map<String, List<Message>> recalled = new ConcurrentHashMap<>();

  /**
   * @param prompt null if the request already holds the past
   * @param insideLoop whether the advisor sees each round, and not only the text of all of them
   */
  RecalledMemory(
      ChatMemory own,
      @Nullable TurnPrompt prompt,
      MemoryTurn turn,
      boolean insideLoop,
      AdvisedQuestion question,
      StoredAnswer answer) {
    this.own = own;
    this.prompt = prompt;
    this.turn = turn;
    this.insideLoop = insideLoop;
    this.question = question;
    this.answer = answer;
  }

  /** Never holds the turn itself, which each of its rounds has whole. */
  @Override
  public List<Message> get(String conversationId) {
    return prompt == null
        ? List.of()
        : recalled.computeIfAbsent(conversationId, id -> recall(id, prompt));
  }

  private List<Message> recall(String id, TurnPrompt from) {
    List<Message> held =
        new ArrayList<>(new MemoryWindow(own, id).over(pastOf(from), turn.isRecorded()));
    int steered = asRecorded(from.steered()).size();
    for (int i = 0; i < steered && !TurnPrompt.withoutSystem(held).isEmpty(); i++) {
      held.remove(held.size() - 1);
    }
    return List.copyOf(held);
  }

  private List<Message> pastOf(TurnPrompt from) {
    return asRecorded(
        Stream.concat(from.earlierTurns().stream(), from.steered().stream()).toList());
  }

  @Override
  public void add(String conversationId, List<Message> messages) {
    if (!turn.isRecorded()) {
      return;
    }
    MemoryWindow window = new MemoryWindow(own, conversationId);
    if (messages.size() != 1) {
      own.add(conversationId, messages.stream().map(this::completed).toList());
    } else if (messages.get(0) instanceof UserMessage asked) {
      question.wasStored(ask(window, asked));
    } else {
      Message given = completed(messages.get(0));
      answer.set(given, window.store(given));
    }
  }

  /** Returns the question as the memory holds it. */
  private Message ask(MemoryWindow window, UserMessage asked) {
    // A question that was suspended, stopped or failed is still the memory's last message.
    Message open = window.openQuestion();
    if (open != null && MemoryWindow.saysTheSame(open, asked)) {
      return asked;
    }
    // Advisors may word it differently each time.
    if (open != null && turn.isRepeated()) {
      // It may be another turn's, and a resumed turn has its first wording on the channel.
      return turn.isOfTheChannel(window.id()) && !turn.isResumed() ? open : asked;
    }
    takeBack(window, asked);
    if (prompt != null && pastOf(prompt).isEmpty() && window.holdsAnAnswer()) {
      Warnings.once(
          "A ChatMemory holds turns that the channel does not show, and prompts leave them out. Unless"
              + " an edit replaced them, put them before turn.messages(): see 'Earlier conversations'"
              + " in docs/spring-ai.md");
    }
    return window.store(asked);
  }

  /** Does for an advisor that writes to the application's memory itself what {@link #add} does. */
  void makeRoomFor(String conversationId, UserMessage asked) {
    MemoryWindow window = new MemoryWindow(own, conversationId);
    if (turn.isRepeated() && window.openQuestion() != null) {
      window.takeBackOpenQuestion();
    } else {
      takeBack(window, asked);
    }
  }

  private void takeBack(MemoryWindow window, UserMessage asked) {
    if (prompt != null && turn.isOfTheChannel(window.id())) {
      window.takeBackTo(pastOf(prompt), asked);
    }
  }

  @Override
  public void clear(String conversationId) {
    own.clear(conversationId);
  }

  private Message completed(Message message) {
    return message instanceof AssistantMessage answer && turn.isRepeated() && !insideLoop
        ? SpringAiMessages.assistant(
            turn.answerEndingIn(answer.getText()),
            answer.getMetadata(),
            answer.getToolCalls(),
            answer.getMedia())
        : message;
  }

  private List<Message> asRecorded(List<Message> messages) {
    return insideLoop ? messages : withoutCalls(messages);
  }

  /** Outside the loop an advisor sees no calls, and the text of all rounds as one answer. */
  static List<Message> withoutCalls(List<Message> messages) {
    List<Message> recorded = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= messages.size(); i++) {
      if (i == messages.size() || messages.get(i) instanceof UserMessage) {
        if (start < i) {
          recorded.add(asOneAnswer(messages.subList(start, i)));
        }
        recorded.addAll(messages.subList(i, Math.min(i + 1, messages.size())));
        start = i + 1;
      }
    }
    return recorded;
  }

  private static Message asOneAnswer(List<Message> rounds) {
    Message last = rounds.get(rounds.size() - 1);
    String text = textOf(rounds);
    return rounds.size() == 1
        ? last
        : SpringAiMessages.assistant(
            text.isBlank() ? NO_ANSWER : text, last.getMetadata(), List.of(), List.of());
  }

  static String textOf(List<Message> rounds) {
    return rounds.stream()
        .filter(AssistantMessage.class::isInstance)
        .map(SpringAiMessages::textOf)
        .filter(text -> !text.equals(NO_ANSWER))
        .collect(Collectors.joining());
  }
}
