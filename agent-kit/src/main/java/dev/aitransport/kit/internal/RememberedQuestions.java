package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.MessageMapper.Kind;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.vercel.UIMessage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives later prompts what the framework remembered of each question, as its memory would. */
final class RememberedQuestions<M> {
  private final MessageMapper<M> mapper;
  private final QuestionKeys keys;
  private final String conversation;
  private boolean warned;

  RememberedQuestions(MessageMapper<M> mapper, QuestionKeys keys, TurnContext turn) {
    this.mapper = mapper;
    this.keys = keys;
    this.conversation = turn.isKnown() ? turn.sessionName() : "";
  }

  /**
   * Returns the note to publish, or null if the framework left the question as it was.
   *
   * @param prompt as the session made it, ending in the question
   * @param given that question as the framework got it
   */
  @Nullable ObjectNode seal(List<M> prompt, M given, M remembered) {
    UIMessage before = Prompts.readUserOrNull(given, mapper);
    UIMessage after = Prompts.readUserOrNull(remembered, mapper);
    if (before == null || after == null || after.parts().equals(before.parts())) {
      return null;
    }
    List<UIMessage> originals = new ArrayList<>();
    int at = prompt.size() - 1;
    originals.add(mapper.readUser(prompt.get(at)));
    for (;
        at >= 2
            && TurnTaking.canJoin(prompt.get(at - 2), prompt.get(at - 1), prompt.get(at), mapper);
        at -= 2) {
      originals.add(0, mapper.readUser(prompt.get(at - 2)));
    }
    return WireMetadata.empty()
        .set(
            NoteKeys.QUESTION,
            SealedQuestion.seal(after, originals, before, keys, conversation).toJson());
  }

  /** The latest question stays as it is, since the framework works on that one again. */
  List<M> restoreIn(List<M> prompt) {
    Map<Integer, M> replaced = new HashMap<>();
    Set<Integer> leftOut = new HashSet<>();
    Set<Integer> taken = new HashSet<>();
    int latest = Prompts.lastQuestion(prompt, mapper);
    for (int i = 0; i < prompt.size(); i++) {
      M message = prompt.get(i);
      SealedQuestion sealed =
          mapper.kindOf(message) == Kind.ROUND
              ? SealedQuestion.in(mapper.readRound(message))
              : null;
      List<Integer> places =
          sealed == null ? List.of() : placesOf(sealed, prompt.subList(0, i), taken);
      if (sealed == null || places.isEmpty() || places.contains(latest)) {
        continue;
      }
      taken.addAll(places);
      UIMessage opened = open(sealed, places.stream().map(prompt::get).toList());
      if (opened != null) {
        replaced.put(places.get(0), mapper.writeUser(opened));

      } else if (!sealed.addedOnly()) {
        leftOut.add(places.get(0));
        warnOfMissingKey(sealed);
      } else {
        continue;
      }
      // One that was joined while its own run was silent has had its answer since, and stays.
      for (int joined : places.subList(1, places.size())) {
        if (TurnTaking.isFiller(prompt.get(joined + 1), mapper)) {
          leftOut.add(joined);
        }
      }
    }
    return taken.isEmpty() ? prompt : rebuilt(prompt, replaced, leftOut);
  }

  /**
   * Returns where the originals are, newest first. They are found by their text, as a steering
   * message can come between a question and its answer.
   */
  private List<Integer> placesOf(SealedQuestion sealed, List<M> before, Set<Integer> taken) {
    List<Integer> places = new ArrayList<>();
    List<String> wanted = new ArrayList<>(sealed.of());
    for (int i = before.size() - 1; i >= 0 && !wanted.isEmpty(); i--) {
      UIMessage user =
          mapper.kindOf(before.get(i)) == Kind.USER && !taken.contains(i)
              ? Prompts.readUserOrNull(before.get(i), mapper)
              : null;
      if (user != null && wanted.remove(SealedQuestion.digestOf(user))) {
        places.add(i);
      }
    }
    // An application may have reworded the question for that turn alone.
    int nearest = Prompts.lastQuestion(before, mapper);
    return places.isEmpty() && nearest >= 0 && !taken.contains(nearest) ? List.of(nearest) : places;
  }

  private @Nullable UIMessage open(SealedQuestion sealed, List<M> originals) {
    List<UIMessage> read =
        originals.stream()
            .map(message -> Prompts.readUserOrNull(message, mapper))
            .filter(Objects::nonNull)
            .toList();
    UIMessage opened = sealed.open(read, keys, conversation);
    return opened != null ? opened : sealed.open(read, keys, "");
  }

  /** A question that is left out takes its answers with it. */
  private List<M> rebuilt(List<M> prompt, Map<Integer, M> replaced, Set<Integer> leftOut) {
    List<M> kept = new ArrayList<>();
    boolean skipping = false;
    for (int i = 0; i < prompt.size(); i++) {
      Kind kind = mapper.kindOf(prompt.get(i));
      skipping = kind == Kind.USER ? leftOut.contains(i) : skipping;
      if (!skipping || kind == Kind.OTHER) {
        kept.add(replaced.getOrDefault(i, prompt.get(i)));
      }
    }
    return kept;
  }

  private void warnOfMissingKey(SealedQuestion sealed) {
    if (!warned) {
      warned = true;
      LoopSettings.LOG.log(
          System.Logger.Level.WARNING,
          "A turn of "
              + conversation
              + " is left out of the prompt: its question was changed, and the key '"
              + sealed.keyId()
              + "' that it was sealed under is missing or differs. Give every process the same questionKey");
    }
  }
}
