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
import org.jspecify.annotations.Nullable;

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
   * guardrails, which look only at the last message, see both.
   */
  static <M> List<M> joinUnanswered(List<M> prompt, MessageMapper<M> mapper) {
    List<M> joined = new ArrayList<>(prompt.size());
    for (M message : prompt) {
      int at = joined.size() - 2;
      if (at >= 0 && canJoin(joined.get(at), joined.get(at + 1), message, mapper)) {
        UIMessage earlier = mapper.readUser(joined.get(at));
        M files = filesOf(earlier, mapper);
        if (files == null) {
          joined.subList(at, joined.size()).clear();
        } else {
          joined.set(at, files);
        }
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

  /**
   * Returns what stays behind when a question's text is joined to the next, or null. A file keeps
   * its own turn, where a prompt can leave it out if the provider refuses it.
   */
  static <M> @Nullable M filesOf(UIMessage question, MessageMapper<M> mapper) {
    List<UIPart> files = question.parts().stream().filter(UIPart.File.class::isInstance).toList();
    return files.isEmpty() ? null : mapper.writeUser(question.withParts(files));
  }

  private static JsonNode nameOf(UIMessage message) {
    return WireMetadata.unwrap(message.metadata()).path("name");
  }

  /** Gives one text where there was one, since applications ask a message for its single text. */
  private static <M> M join(UIMessage first, UIMessage second, MessageMapper<M> mapper) {
    List<UIPart> parts = new ArrayList<>(second.parts());
    String text =
        first.parts().stream()
            .flatMap(
                part -> part instanceof UIPart.Text said ? Stream.of(said.text()) : Stream.empty())
            .collect(Collectors.joining("\n"));
    if (text.isEmpty()) {
      return mapper.writeUser(second);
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
