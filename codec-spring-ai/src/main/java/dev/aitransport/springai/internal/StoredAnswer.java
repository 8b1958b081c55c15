package dev.aitransport.springai.internal;

import java.util.ArrayList;
import java.util.List;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.UserMessage;

/** What a memory made of an answer when it stored it, as a repository that redacts does. */
final class StoredAnswer {
  private String given = "";
  private String stored = "";

  synchronized void set(Message asGiven, Message asStored) {
    given = SpringAiMessages.textOf(asGiven);
    stored = SpringAiMessages.textOf(asStored);
  }

  /** Returns the stored form of the last round's text, which ends the answer. */
  synchronized String versionOf(String round) {
    if (given.equals(stored) || !given.endsWith(round)) {
      return round;
    }
    String earlier = given.substring(0, given.length() - round.length());
    return stored.startsWith(earlier) ? stored.substring(earlier.length()) : stored;
  }

  /**
   * Earlier rounds are on the channel before the memory gets them. If it changed them, the last
   * round has its whole version, which this leaves as the only one.
   */
  static List<Message> withoutEarlierRounds(List<Message> past, List<Message> held) {
    List<Message> kept = new ArrayList<>(past);
    for (int i = 1; i < past.size(); i++) {
      for (int j = 1; j < held.size(); j++) {
        if (past.get(i - 1) instanceof UserMessage
            && MemoryWindow.saysTheSame(past.get(i - 1), held.get(j - 1))
            && endsIn(past.get(i), held.get(j))) {
          kept.set(i, held.get(j));
        }
      }
    }
    return kept;
  }

  private static boolean endsIn(Message answer, Message version) {
    String text = SpringAiMessages.textOf(answer);
    String end = SpringAiMessages.textOf(version);
    return answer instanceof AssistantMessage assistant
        && !assistant.hasToolCalls()
        && version instanceof AssistantMessage
        && !end.isEmpty()
        && text.length() > end.length()
        && text.endsWith(end);
  }
}
