package dev.aitransport.springai.internal;

import dev.aitransport.kit.PromptWindow;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.SystemMessage;
import org.springframework.ai.chat.messages.UserMessage;

/**
 * A prompt in the parts that Spring AI keeps in different places.
 *
 * @param whole all of it
 * @param turnStart where the question is that began the turn
 * @param questionStart where the latest question is; later only if that one steers the turn
 * @param questionEnd where the rounds of tools begin that have answered it so far
 */
record TurnPrompt(List<Message> whole, int turnStart, int questionStart, int questionEnd) {
  /** {@code steers} says that the latest question was added to a turn that had begun. */
  static TurnPrompt of(List<Message> prompt, boolean steers) {
    int start = startOfQuestion(prompt);
    int turnStart = steers ? startOfQuestion(prompt.subList(0, start)) : start;
    return new TurnPrompt(prompt, turnStart, start, endOfQuestion(prompt));
  }

  /** Takes a prompt as the session made it, since fitting it removes the marks that tell. */
  static boolean isSteered(List<Message> prompt) {
    List<Message> latestTurn =
        PromptWindow.<Message>ofMessages(1).apply(prompt, new SpringAiMessages());
    return latestTurn.stream().filter(UserMessage.class::isInstance).count() > 1;
  }

  private static int endOfQuestion(List<Message> prompt) {
    int end = prompt.size();
    while (end > 0 && !(prompt.get(end - 1) instanceof UserMessage)) {
      end--;
    }
    return Math.max(end, (int) prompt.stream().takeWhile(SystemMessage.class::isInstance).count());
  }

  private static int startOfQuestion(List<Message> prompt) {
    int start = endOfQuestion(prompt);
    while (start > 0 && prompt.get(start - 1) instanceof UserMessage) {
      start--;
    }
    return start;
  }

  static List<Message> withoutSystem(List<Message> messages) {
    return messages.stream().filter(message -> !(message instanceof SystemMessage)).toList();
  }

  List<Message> earlierTurns() {
    return withoutSystem(whole.subList(0, turnStart));
  }

  /** Returns what the turn held when a user added the latest question to it. */
  List<Message> steered() {
    return withoutSystem(whole.subList(turnStart, questionStart));
  }

  List<Message> rounds() {
    return whole.subList(questionEnd, whole.size());
  }

  /** Returns what an application gives a client that has no memory advisor. */
  List<Message> upToQuestion() {
    return whole.subList(0, questionEnd);
  }

  /** Returns what an application gives a client that has one. */
  List<Message> systemAndQuestion() {
    return Stream.concat(
            whole.subList(0, questionStart).stream().filter(SystemMessage.class::isInstance),
            whole.subList(questionStart, questionEnd).stream())
        .toList();
  }

  /** Adds {@link #steered} to what advisors made of {@link #systemAndQuestion}. */
  List<Message> steeredIn(List<Message> advised) {
    List<Message> messages = new ArrayList<>(advised);
    messages.addAll(startOfQuestion(advised), steered());
    return messages;
  }
}
