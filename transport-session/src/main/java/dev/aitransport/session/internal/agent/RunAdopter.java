package dev.aitransport.session.internal.agent;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.ReliableWriter;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.spi.internal.WireNames;
import java.time.Duration;
import java.util.List;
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
    Require.that(
        messageId != null && !messageId.isEmpty(),
        "startAfter needs the id of a message in the conversation, such as a view's last one");
    RunHeaders headers =
        RunHeaders.of(
            UUID.randomUUID().toString(),
            UUID.randomUUID().toString(),
            null,
            null,
            Headers.EMPTY.with(WireNames.PARENT, messageId));
    OutgoingMessage start = headers.start(messageId, RunHeaders.ofWriter(conversation.settings()));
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
        .thenCompose(unused -> start(headers, start));
  }

  private CompletableFuture<OpenedRun> start(RunHeaders headers, OutgoingMessage start) {
    long now = conversation.settings().scheduler().nanoTime();
    return StepWriter.lifecycle(writer.publish(List.of(start)))
        .thenCompose(serials -> StepWriter.echoOf(conversation, serials))
        .thenApply(serial -> new OpenedRun(headers, serial, serial, now, null, 0));
  }

  CompletableFuture<OpenedRun> adopt(String runId) {
    return conversation.history().loadAll().thenCompose(unused -> takeOver(runId));
  }

  private CompletableFuture<OpenedRun> takeOver(String runId) {
    SessionSettings settings = conversation.settings();
    UnendedRunRemains remains;
    OutgoingMessage opening;
    String since;
    int stepsUsed;
    synchronized (conversation) {
      Tree<P, M> tree = conversation.tree();
      NodeLinks<P, M> run = InputPlanner.requireOurs(tree, runId);
      NodeState facts = run.node().facts();
      Require.that(
          !facts.status().isEnded(), "Run " + runId + " has ended, so it cannot be adopted");
      boolean suspended = facts.status() == RunStatus.SUSPENDED;
      remains =
          UnendedRunRemains.of(tree, run.node(), suspended ? UUID.randomUUID().toString() : null);
      opening =
          suspended
              ? remains.headers().resume(facts.statusSerial(), settings)
              : remains.headers().note(WireNames.ADOPTED, Headers.EMPTY, settings);
      since = suspended ? facts.statusSerial() : StopTarget.of(tree, run).since();
      stepsUsed = firstUnusedStep(facts, remains.headers());
    }
    long now = settings.scheduler().nanoTime();
    return remains
        .closeWith(conversation, RunStatus.ERROR, opening, UUID.randomUUID().toString())
        .thenApply(
            serial -> {
              requireWon(runId, serial);
              return new OpenedRun(remains.headers(), since, serial, now, null, stepsUsed);
            });
  }

  private void requireWon(String runId, String serial) {
    synchronized (conversation) {
      Node<P, M> run = conversation.tree().run(runId);
      Require.that(
          run != null
              && !run.facts().status().isEnded()
              && run.facts().writer().since().equals(serial),
          "Run " + runId + " was ended or taken by another agent while it was being adopted");
    }
  }

  private static int firstUnusedStep(NodeState facts, RunHeaders headers) {
    int number = facts.attempts().size();
    while (facts.attempts().containsKey(headers.stepId(number))) {
      number++;
    }
    return number;
  }
}
