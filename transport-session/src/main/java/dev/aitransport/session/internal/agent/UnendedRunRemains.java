package dev.aitransport.session.internal.agent;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.ReliableWriter;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What a writer left of a run that has not ended, for whoever adopts or ends it. */
record UnendedRunRemains(
    RunHeaders headers, List<NodeState.Attempt> openSteps, List<WireMessage> openStreams) {

  /** The caller holds the lock. Without an invocation id, that of the last writer is kept. */
  static UnendedRunRemains of(Tree<?, ?> tree, Node<?, ?> run, @Nullable String invocationId) {
    NodeState facts = run.facts();
    NodeState.Opening latest = facts.openings().get(facts.openings().size() - 1);
    LatestVersion opening = requireNonNull(tree.message(latest.serial()));
    String triggerId = opening.header(WireNames.INPUT_MESSAGE_ID);
    Headers lineage =
        Headers.EMPTY
            .with(
                WireNames.PARENT,
                Objects.requireNonNullElse(
                    opening.header(WireNames.PARENT), String.valueOf(triggerId)))
            .with(WireNames.FORK_OF, opening.header(WireNames.FORK_OF))
            .with(WireNames.REGENERATES, opening.header(WireNames.REGENERATES));
    return new UnendedRunRemains(
        RunHeaders.of(
            run.key(),
            Objects.requireNonNullElse(invocationId, latest.invocationId()),
            opening.header(WireNames.INPUT_CLIENT_ID),
            triggerId,
            lineage),
        facts.attempts().values().stream().filter(NodeState.Attempt::open).toList(),
        run.log().stream()
            .filter(message -> message.isOpenStream() && run.shows(message))
            .map(LatestVersion::snapshot)
            .toList());
  }

  /**
   * Closes the streams and steps, and publishes a message after them. Gives its serial once it has
   * come back, so that the tree knows of it.
   */
  CompletableFuture<String> closeWith(
      Conversation<?, ?> conversation, RunStatus stepStatus, OutgoingMessage last, String id) {
    List<OutgoingMessage> batch = new ArrayList<>();
    openSteps.forEach(step -> batch.add(headers.stepEnd(step, stepStatus)));
    batch.add(last);
    ReliableWriter writer =
        new ReliableWriter(conversation.channel(), conversation.settings().encoder());
    return CompletableFuture.allOf(
            openStreams.stream()
                .map(stream -> cancel(conversation, stream))
                .toArray(CompletableFuture<?>[]::new))
        .thenCompose(closed -> StepWriter.lifecycle(writer.publish(batch, id)))
        .thenCompose(serials -> StepWriter.echoOf(conversation, serials));
  }

  /**
   * The run can go on even if this fails, as it does without the capability to update others'
   * messages.
   */
  private static CompletableFuture<Void> cancel(
      Conversation<?, ?> conversation, WireMessage stream) {
    Extras closed =
        Extras.of(
            stream.extras().transport().with(WireNames.STATUS, WireNames.CANCELLED),
            stream.extras().codec());
    CompletableFuture<Void> closing =
        conversation
            .channel()
            .append(stream.serial(), new OutgoingMessage(null, TextNode.valueOf(""), closed));
    return conversation
        .settings()
        .bounded(closing, TransportException.TIMEOUT, "Closing a stream")
        .exceptionally(
            thrown -> {
              conversation.callbacks().warn("A stream of another writer stays open", thrown);
              return null;
            });
  }
}
