package dev.aitransport.session.internal.client;

import dev.aitransport.session.Invocation;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.SilenceRules;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.spi.TransportException;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Publishes cancels. A run that is suspended, or whose agent has died, may have no agent attached
 * to hear one, so then the agent is invoked with the cancel as well.
 */
final class CancelPublisher {
  private final Conversation<?, ?> conversation;
  private final SessionSettings settings;
  private final InputWriter<?> writer;

  CancelPublisher(Conversation<?, ?> conversation, InputWriter<?> writer) {
    this.conversation = conversation;
    this.settings = conversation.settings();
    this.writer = writer;
  }

  CompletableFuture<Void> cancel(@Nullable String runId, @Nullable String inputMessageId) {
    String eventId = UUID.randomUUID().toString();
    CompletableFuture<Void> published = writer.cancel(eventId, runId, inputMessageId);
    Invoker invoker = settings.invoker();
    if (runId != null && invoker != null) {
      published.thenRun(() -> invokeIfUnheard(runId, invoker, eventId));
    }
    return published;
  }

  private void invokeIfUnheard(String runId, Invoker invoker, String eventId) {
    Invocation invocation = new Invocation(conversation.channel().name(), eventId);
    conversation
        .await(
            () -> statusOf(runId) == RunStatus.ACTIVE ? null : runId,
            SilenceRules.STOP_GRACE,
            () -> new TransportException(TransportException.TIMEOUT, "The run is still active"))
        .handle((over, stillActive) -> needsAnAgent(runId))
        .thenCompose(
            needed ->
                needed
                    ? settings.callOut(
                        () -> invoker.invoke(invocation).thenApply(ignored -> true),
                        TransportException.SEND_FAILED,
                        "Invoking the agent")
                    : CompletableFuture.completedFuture(false))
        .exceptionally(
            thrown -> {
              conversation
                  .callbacks()
                  .warn(
                      "No agent could be told to stop run " + runId + "; the next one will",
                      thrown);
              return false;
            });
  }

  private @Nullable RunStatus statusOf(String runId) {
    Node<?, ?> run = conversation.tree().run(runId);
    return run == null ? null : run.facts().status();
  }

  /** Only an agent that gives signs of life knows such an invocation; others would answer it. */
  private boolean needsAnAgent(String runId) {
    synchronized (conversation) {
      Node<?, ?> run = conversation.tree().run(runId);
      if (run == null
          || conversation.stopCause() != null
          || run.facts().writer().heartbeatMillis() == 0) {
        return false;
      }
      return run.facts().status() == RunStatus.ACTIVE
          ? settings.endDeadRuns()
          : run.facts().status() == RunStatus.SUSPENDED && !settings.keepSuspendedRuns();
    }
  }
}
