package dev.aitransport.session.internal.tree;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.tree.AskersScreen.Entry;
import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects what an agent is given to answer. */
public final class Prompts {
  private Prompts() {}

  public static <P, M> List<M> of(
      Tree<P, M> tree, NodeLinks<P, M> run, boolean keepUnfinishedRuns) {
    Codec<?, ?, P, M> codec = tree.rules().codec();
    List<List<Entry<P, M>>> turns = new AskersScreen<>(tree, run).turns();
    Set<NodeLinks<P, M>> followedByReply = new HashSet<>();
    followedByReply.add(run.parent);
    turns.stream()
        .flatMap(List::stream)
        .filter(entry -> entry.place().node.kind() != Kind.INPUT)
        .forEach(entry -> followedByReply.add(entry.place().parent));
    ReplyScreening<P, M> screening = new ReplyScreening<>(tree);
    List<M> earlier = new ArrayList<>();
    for (List<Entry<P, M>> turn : turns) {
      List<Entry<P, M>> kept =
          turn.stream()
              .filter(
                  entry ->
                      keepUnfinishedRuns
                          || followedByReply.contains(entry.place())
                          || !isLeftOut(entry.place().node, codec))
              .toList();
      boolean answerLeftOut = kept.size() == 1 && turn.size() > 1 && isQuestion(kept.get(0));
      if (!answerLeftOut) {
        withFailedAttempt(kept, tree)
            .forEach(entry -> screening.admitted(entry).forEach(one -> earlier.add(one.message())));
      }
    }
    return codec.createPrompt(List.copyOf(earlier), own(run, tree.layout().closedAt(run)));
  }

  /**
   * An operator's answer hides the agent's failed one, which may have called a tool or have marked
   * the question as one that no model may get.
   */
  private static <P, M> List<Entry<P, M>> withFailedAttempt(
      List<Entry<P, M>> turn, Tree<P, M> tree) {
    if (turn.size() < 2
        || !isQuestion(turn.get(0))
        || isQuestion(turn.get(1))
        || turn.get(1).place().node.facts().origin(WireNames.INPUT_MESSAGE_ID) != null) {
      return turn;
    }
    List<Entry<P, M>> all = new ArrayList<>(turn);
    tree.layout().places().stream()
        .filter(
            place ->
                turn.get(0).place().equals(place.parent)
                    && place.node.kind() != Kind.INPUT
                    && !place.equals(turn.get(1).place()))
        .reduce((earlier, later) -> later)
        .filter(
            place ->
                place.node.facts().status() == RunStatus.ERROR
                    && !isLeftOut(place.node, tree.rules().codec()))
        .ifPresent(failed -> all.add(1, new Entry<>(failed, failed.node.messages())));
    return all;
  }

  private static boolean isQuestion(Entry<?, ?> entry) {
    return entry.place().node.kind() == Kind.INPUT;
  }

  /** The model must know what a tool did, so a run that called one stays however it ended. */
  private static <P, M> boolean isLeftOut(Node<P, M> node, Codec<?, ?, P, M> codec) {
    RunStatus status = node.facts().status();
    return (status == RunStatus.ERROR || status == RunStatus.CANCELLED)
        && !codec.hasToolCalls(node.projection());
  }

  private static <M> List<M> own(NodeLinks<?, M> run, @Nullable String closedAt) {
    Set<String> unanswered = new HashSet<>(run.node.facts().unansweredSteering());
    return run.node.withoutAnswersAfter(closedAt).messages().stream()
        .sorted(Comparator.comparing(message -> unanswered.contains(message.id())))
        .map(CodecMessage::message)
        .toList();
  }
}
