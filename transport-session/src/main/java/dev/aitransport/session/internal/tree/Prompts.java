package dev.aitransport.session.internal.tree;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecMessage;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects what an agent is given to answer. */
public final class Prompts {
  private Prompts() {}

  public static <P, M> List<M> of(
      Place<P, M> run, Codec<?, ?, P, M> codec, boolean keepUnfinishedRuns) {
    return codec.createPrompt(earlier(run, codec, keepUnfinishedRuns), own(run.node));
  }

  private static <P, M> List<M> earlier(
      Place<P, M> run, Codec<?, ?, P, M> codec, boolean keepUnfinishedRuns) {
    Deque<List<CodecMessage<M>>> turns = new ArrayDeque<>();
    boolean answerKept = true;
    for (Place<P, M> child = run, place = run.parent;
        place != null;
        child = place, place = place.parent) {
      Node<P, M> node = place.node;
      boolean branchesInside = node.kind() != Kind.INPUT && child.node.kind() != Kind.INPUT;
      boolean keep =
          node.kind() == Kind.INPUT
              ? answerKept
              : branchesInside
                  || keepUnfinishedRuns
                  || node.facts().status() == RunStatus.COMPLETE
                  || codec.hasToolCalls(node.projection());
      if (keep) {
        turns.addFirst(branchesInside ? upTo(node.messages(), child.parentId) : node.messages());
      }
      answerKept = keep || node.kind() == Kind.INPUT;
    }
    return turns.stream().flatMap(List::stream).map(CodecMessage::message).toList();
  }

  private static <M> List<CodecMessage<M>> upTo(
      List<CodecMessage<M>> messages, @Nullable String lastId) {
    for (int end = messages.size(); end > 0; end--) {
      if (messages.get(end - 1).id().equals(lastId)) {
        return messages.subList(0, end);
      }
    }
    return messages;
  }

  private static <M> List<M> own(Node<?, M> run) {
    Set<String> unanswered = new HashSet<>(run.facts().unansweredSteering());
    return run.messages().stream()
        .sorted(Comparator.comparing(message -> unanswered.contains(message.id())))
        .map(CodecMessage::message)
        .toList();
  }
}
