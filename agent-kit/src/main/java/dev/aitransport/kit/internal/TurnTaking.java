package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.MessageMapper.Kind;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes questions and answers take turns, as the chat templates of Mistral and Gemma demand. */
public final class TurnTaking {
  static final String NO_ANSWER = "(no answer)";
  private static final String NO_MESSAGE = "(no message)";
  private static final Round FILLER =
      new Round(NO_ANSWER, "", null, List.of(), List.of(), Map.of(NoteKeys.FILLER, true));

  private TurnTaking() {}

  /** Fills each gap in a repaired prompt, and changes no message. */
  public static <M> List<M> fill(List<M> prompt, MessageMapper<M> mapper) {
    List<M> filled = new ArrayList<>(prompt.size());
    Kind before = Kind.ROUND;
    for (M message : prompt) {
      Kind kind = mapper.kindOf(message);
      if (kind == Kind.USER && before != Kind.ROUND) {
        filled.add(mapper.writeRound(FILLER));
      } else if (kind == Kind.ROUND && before == Kind.ROUND) {
        filled.add(
            mapper.writeUser(
                new UIMessage("", UIMessage.Role.USER, List.of(new UIPart.Text(NO_MESSAGE)))));
      }
      filled.add(message);
      before = kind;
    }
    return Collections.unmodifiableList(filled);
  }

  static <M> boolean isFiller(M message, MessageMapper<M> mapper) {
    return mapper.kindOf(message) == Kind.ROUND
        && mapper.readRound(message).attributes().containsKey(NoteKeys.FILLER);
  }

  /**
   * Joins each unanswered question to the next. The model then answers both, and the framework's
   * guardrails, which look only at the last message, see both, files included.
   */
  static <M> List<M> joinUnanswered(List<M> prompt, MessageMapper<M> mapper) {
    List<M> joined = new ArrayList<>(prompt.size());
    for (M message : prompt) {
      int at = joined.size() - 2;
      if (at >= 0 && canJoin(joined.get(at), joined.get(at + 1), message, mapper)) {
        UIMessage earlier = mapper.readUser(joined.get(at));
        joined.subList(at, joined.size()).clear();
        joined.add(join(earlier, mapper.readUser(message), mapper));
      } else {
        joined.add(message);
      }
    }
    return joined;
  }

  static <M> boolean canJoin(M first, M between, M second, MessageMapper<M> mapper) {
    return mapper.kindOf(first) == Kind.USER
        && mapper.kindOf(second) == Kind.USER
        && isFiller(between, mapper);
  }

  /** Returns the unanswered questions that would be joined to the one at this position. */
  static <M> List<M> unansweredBefore(List<M> prompt, int question, MessageMapper<M> mapper) {
    int start = question;
    while (start >= 2
        && canJoin(prompt.get(start - 2), prompt.get(start - 1), prompt.get(start), mapper)) {
      start -= 2;
    }
    return prompt.subList(start, question);
  }

  /** Leaves out the unanswered questions before each that was answered only without them. */
  static <M> List<M> withoutRefused(List<M> prompt, MessageMapper<M> mapper) {
    List<M> kept = new ArrayList<>(prompt.size());
    for (M message : prompt) {
      if (mapper.kindOf(message) == Kind.ROUND
          && mapper.readRound(message).attributes().containsKey(NoteKeys.PREFIX + NoteKeys.ALONE)) {
        kept = latestAlone(kept, mapper);
      }
      kept.add(message);
    }
    return kept;
  }

  /** Returns a new list without the unanswered questions before the one that ends the prompt. */
  static <M> List<M> latestAlone(List<M> prompt, MessageMapper<M> mapper) {
    List<M> alone = new ArrayList<>(prompt);
    if (!alone.isEmpty()) {
      unansweredBefore(alone, alone.size() - 1, mapper).clear();
    }
    return alone;
  }

  private static JsonNode nameOf(UIMessage message) {
    return WireMetadata.unwrap(message.metadata()).path("name");
  }

  /** Gives one text where there was one, since applications ask a message for its single text. */
  private static <M> M join(UIMessage first, UIMessage second, MessageMapper<M> mapper) {
    List<UIPart> parts = new ArrayList<>(second.parts());
    first.parts().stream().filter(UIPart.File.class::isInstance).forEach(parts::add);
    String text =
        first.parts().stream()
            .flatMap(
                part -> part instanceof UIPart.Text said ? Stream.of(said.text()) : Stream.empty())
            .collect(Collectors.joining("\n"));
    if (text.isEmpty()) {
      return mapper.writeUser(second.withParts(parts));
    }
    if (nameOf(first).isTextual() && !nameOf(first).equals(nameOf(second))) {
      text = nameOf(first).asText() + ": " + text;
    }
    if (!parts.isEmpty() && parts.get(0) instanceof UIPart.Text next) {
      parts.set(0, new UIPart.Text(text + "\n\n" + next.text()));
    } else {
      parts.add(0, new UIPart.Text(text));
    }
    return mapper.writeUser(second.withParts(parts));
  }
}
