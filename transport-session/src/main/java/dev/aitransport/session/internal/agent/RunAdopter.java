package dev.aitransport.session.internal.agent;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Callbacks;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.tree.Facts;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.ReliableWriter;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.spi.internal.StoredMessage;
import dev.aitransport.spi.internal.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Opens runs that no invocation asks for: an operator's reply, or another process's run. */
final class RunAdopter<P, M> {
  private final Conversation<P, M> conversation;
  private final ReliableWriter writer;

  RunAdopter(Conversation<P, M> conversation) {
    this.conversation = conversation;
    this.writer = new ReliableWriter(conversation.channel(), conversation.settings().encoder());
  }

  CompletableFuture<OpenedRun> startAfter(String messageId) {
    RunHeaders headers =
        RunHeaders.of(
            UUID.randomUUID().toString(),
            UUID.randomUUID().toString(),
            null,
            null,
            Headers.EMPTY.with(Wire.PARENT, messageId));
    Duration timeout = conversation.settings().inputTimeout();
    return conversation
        .history()
        .loadAll()
        .thenCompose(
            unused ->
                conversation.await(
                    () -> conversation.tree().layout().hasMessage(messageId) ? messageId : null,
                    timeout,
                    () ->
                        new TransportException(
                            TransportException.NOT_FOUND,
                            "The conversation has no message with the id " + messageId)))
        .thenCompose(unused -> publish(List.of(headers.start(messageId))))
        .thenApply(serial -> new OpenedRun(headers, serial, null, 0));
  }

  CompletableFuture<OpenedRun> adopt(String runId) {
    return conversation
        .history()
        .loadAll()
        .thenCompose(
            unused -> {
              List<OutgoingMessage> tidying = new ArrayList<>();
              List<WireMessage> openStreams = new ArrayList<>();
              OpenedRun opened;
              synchronized (conversation) {
                Node<P, M> run = RunOpener.requireOurs(conversation.tree(), runId).node();
                opened = reopen(run, tidying);
                run.log().stream()
                    .filter(message -> message.isOpenStream() && run.shows(message))
                    .map(StoredMessage::snapshot)
                    .forEach(openStreams::add);
              }
              return CompletableFuture.allOf(
                      openStreams.stream()
                          .map(this::cancelStream)
                          .toArray(CompletableFuture<?>[]::new))
                  .thenCompose(
                      closed ->
                          tidying.isEmpty()
                              ? CompletableFuture.completedFuture("")
                              : publish(tidying))
                  .thenApply(serial -> opened);
            });
  }

  private OpenedRun reopen(Node<P, M> run, List<OutgoingMessage> tidying) {
    Facts facts = run.facts();
    Require.that(
        !facts.status().isEnded(), "Run " + run.key() + " has ended, so it cannot be adopted");
    Facts.Opening latest = facts.openings().get(facts.openings().size() - 1);
    StoredMessage opening = requireNonNull(conversation.tree().message(latest.serial()));
    String triggerId = opening.header(Wire.INPUT_MESSAGE_ID);
    Headers lineage =
        Headers.EMPTY
            .with(
                Wire.PARENT,
                Objects.requireNonNullElse(opening.header(Wire.PARENT), String.valueOf(triggerId)))
            .with(Wire.FORK_OF, opening.header(Wire.FORK_OF))
            .with(Wire.REGENERATES, opening.header(Wire.REGENERATES));
    boolean suspended = facts.status() == RunStatus.SUSPENDED;
    String invocationId = suspended ? UUID.randomUUID().toString() : latest.invocationId();
    RunHeaders headers =
        RunHeaders.of(
            run.key(), invocationId, opening.header(Wire.INPUT_CLIENT_ID), triggerId, lineage);
    facts.attempts().values().stream()
        .filter(Facts.Attempt::open)
        .forEach(step -> tidying.add(headers.stepEnd(step, RunStatus.ERROR)));
    if (suspended) {
      tidying.add(headers.resume());
    }
    int stepsUsed = facts.attempts().size();
    while (facts.attempts().containsKey(headers.stepId(stepsUsed))) {
      stepsUsed++;
    }
    return new OpenedRun(
        headers, suspended ? facts.statusSerial() : latest.serial(), null, stepsUsed);
  }

  /**
   * The run can go on even if this fails, as it does without the capability to update others'
   * messages.
   */
  private CompletableFuture<Void> cancelStream(WireMessage stream) {
    Extras closed =
        Extras.of(
            stream.extras().transport().with(Wire.STATUS, Wire.CANCELLED), stream.extras().codec());
    CompletableFuture<Void> closing =
        conversation
            .channel()
            .append(stream.serial(), new OutgoingMessage(null, TextNode.valueOf(""), closed));
    return conversation
        .settings()
        .bounded(closing, TransportException.TIMEOUT, "Closing a stream")
        .exceptionally(
            thrown -> {
              Callbacks.warn("A stream of an adopted run stays open", thrown);
              return null;
            });
  }

  /** Gives the last serial, once it has come back, so that the tree knows the run. */
  private CompletableFuture<String> publish(List<OutgoingMessage> messages) {
    return StepWriter.lifecycle(writer.publish(messages))
        .thenCompose(serials -> StepWriter.echoOf(conversation, serials));
  }
}
