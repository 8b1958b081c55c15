package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.MessageMapper.Kind;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Keeps what a provider refused out of later prompts, or it would refuse those too.
 *
 * @param earlier the conversation before the run
 * @param own what the run holds
 */
public record RefusedTurns<M>(List<M> earlier, List<M> own) {
  private static final String FAILED = "The call failed or was not run.";
  private static final String WITHHELD = "The tool ran, but its result is not available.";

  /** Returns both lists without the refused answers, and what each was an answer to. */
  public static <M> RefusedTurns<M> leftOut(List<M> earlier, List<M> own, MessageMapper<M> mapper) {
    List<M> all = Stream.concat(earlier.stream(), own.stream()).toList();
    int question = Prompts.lastQuestion(all, mapper);
    List<M> kept = new ArrayList<>(all.size());
    int ownStart = 0;
    boolean refused = false;
    for (int i = 0; i < all.size(); i++) {
      M message = all.get(i);
      Kind kind = mapper.kindOf(message);
      if (kind != Kind.RESULTS) {
        refused = kind == Kind.ROUND && i < question && isRefused(mapper.readRound(message));
        if (refused) {
          removeCause(kept, mapper);
        }
      }
      if (!refused) {
        kept.add(message);
      }
      ownStart =
          i < earlier.size() ? kept.size() : Math.min(ownStart, kept.size() - (refused ? 0 : 1));
    }
    return new RefusedTurns<>(kept.subList(0, ownStart), kept.subList(ownStart, kept.size()));
  }

  public static boolean areMarkedIn(List<CodecMessage<UIMessage>> run) {
    return run.stream()
        .map(CodecMessage::message)
        .filter(message -> message.role() == UIMessage.Role.ASSISTANT)
        .flatMap(message -> message.parts().stream())
        .anyMatch(
            part ->
                part instanceof UIPart.Data notes
                    && notes.name().equals(NoteKeys.NAMESPACE)
                    && notes.data().has(NoteKeys.REJECTED));
  }

  private static boolean isRefused(Round round) {
    return "content-filter".equals(round.attributes().get(NoteKeys.PREFIX + NoteKeys.FINISH_REASON))
        || round.attributes().containsKey(NoteKeys.PREFIX + NoteKeys.REJECTED);
  }

  /** The provider had taken all but the last question or results. The calls say what was done. */
  private static <M> void removeCause(List<M> kept, MessageMapper<M> mapper) {
    int last = kept.size() - 1;
    if (Prompts.endsWith(Kind.ROUND, kept, mapper)) {
      // A steering message that came before the run's first word lies next to the run's question.
      int steering = Prompts.lastQuestion(kept, mapper);
      if (steering > 0 && mapper.kindOf(kept.get(steering - 1)) == Kind.USER) {
        kept.remove(steering);
      }
      return;
    }
    while (!kept.isEmpty() && mapper.kindOf(kept.get(kept.size() - 1)) == Kind.USER) {
      kept.remove(kept.size() - 1);
    }
    if (last >= kept.size()) {
      return;
    }
    for (int i = last; i >= 0 && mapper.kindOf(kept.get(i)) == Kind.RESULTS; i--) {
      List<ToolResult> withheld =
          mapper.readResults(kept.get(i)).stream()
              .map(
                  result ->
                      result
                          .withOutput(TextNode.valueOf(result.failed() ? FAILED : WITHHELD))
                          .withAttributes(Map.of()))
              .toList();
      kept.remove(i);
      kept.addAll(i, mapper.writeResults(withheld));
    }
  }
}
