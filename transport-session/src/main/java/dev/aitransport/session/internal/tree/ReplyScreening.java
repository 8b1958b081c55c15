package dev.aitransport.session.internal.tree;

import dev.aitransport.session.internal.tree.AskersScreen.Entry;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides, for one prompt, what becomes of replies that no known agent published. */
public final class ReplyScreening<P, M> {
  private final Trust trust;
  private final Askers askers;

  ReplyScreening(Tree<P, M> tree) {
    this.askers = tree.inputs().askers();
    this.trust = tree.rules().trust();
  }

  /** Returns those of a node's visible messages that may enter the prompt. */
  List<CodecMessage<M>> admitted(Entry<P, M> entry) {
    List<NodeLinks<P, M>> copied = entry.place().withOriginals();
    // A fork starts from its original's whole fold, which cannot be screened afterwards.
    if (copied.stream().skip(1).anyMatch(original -> screen(original.node))) {
      return List.of();
    }
    Node<P, M> node = entry.place().node;
    if (!screen(node)) {
      return entry.messages();
    }
    Set<String> visible =
        entry.messages().stream().map(CodecMessage::id).collect(Collectors.toSet());
    return node
        .foldOf(message -> unknownWritersOf(message).noneMatch(this::isBarred))
        .messages()
        .stream()
        .filter(message -> visible.contains(message.id()))
        .toList();
  }

  /** Reports the node's unknown writers, and returns whether any of them is barred. */
  private boolean screen(Node<P, M> node) {
    node.log().stream()
        .filter(message -> WireNames.OUTPUT.equals(message.name()) && !node.counts(message))
        .flatMap(this::unknownWritersOf)
        .forEach(trust.warnings()::intruderLeftOut);
    if (node.isVerified()) {
      return false;
    }
    boolean anyBarred = false;
    for (String writer :
        node.log().stream()
            .filter(node::shows)
            .flatMap(this::unknownWritersOf)
            .distinct()
            .toList()) {
      if (!isBarred(writer)) {
        trust.warnings().strangerInPrompt(writer);
      } else if (askers.includes(writer)) {
        trust.warnings().askerLeftOut(writer);
      } else {
        trust.warnings().possibleAskerLeftOut(writer);
      }
      anyBarred |= isBarred(writer);
    }
    return anyBarred;
  }

  private Stream<String> unknownWritersOf(LatestVersion message) {
    return WireNames.OUTPUT.equals(message.name())
        ? Stream.concat(Stream.ofNullable(message.creator()), Stream.ofNullable(message.author()))
            .filter(writer -> !trust.isAgent(writer))
        : Stream.empty();
  }

  private boolean isBarred(String writer) {
    return !trust.keepsAskersReplies() && (askers.includes(writer) || !askers.areAllKnown());
  }

  /** Returns whether a reply is barred only because its writer may have asked in unread history. */
  public static boolean needsOlderAskers(Tree<?, ?> tree) {
    ReplyScreening<?, ?> screening = new ReplyScreening<>(tree);
    return screening.trust.screensAskers()
        && tree.messages()
            .flatMap(screening::unknownWritersOf)
            .anyMatch(writer -> !screening.askers.includes(writer));
  }
}
