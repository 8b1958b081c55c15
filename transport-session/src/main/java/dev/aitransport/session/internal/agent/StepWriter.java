package dev.aitransport.session.internal.agent;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.ReliableWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Publishes one run's step brackets and its last word. The run calls it one step at a time. */
final class StepWriter {
  private final Conversation<?, ?> conversation;
  private final RunHeaders headers;
  private final ReliableWriter writer;
  private volatile NodeState.@Nullable Attempt open;
  private int stepsUsed;

  StepWriter(Conversation<?, ?> conversation, ChannelWriter channel, OpenedRun run) {
    this.conversation = conversation;
    this.headers = run.headers();
    this.writer = new ReliableWriter(channel, conversation.settings().encoder());
    this.open = run.step();
    this.stepsUsed = run.stepsUsed();
  }

  /** Returns the id of the step that is open, or else a new one. */
  String nextId() {
    NodeState.Attempt step = open;
    return step != null ? step.stepId() : headers.stepId(stepsUsed++);
  }

  CompletableFuture<NodeState.Attempt> open(String stepId) {
    NodeState.Attempt step = open;
    if (step != null) {
      return CompletableFuture.completedFuture(step);
    }
    return lifecycle(writer.publish(List.of(headers.stepStart(stepId))))
        .thenApply(
            serials -> {
              NodeState.Attempt started = new NodeState.Attempt(stepId, last(serials), true);
              open = started;
              return started;
            });
  }

  /** Ends any open step, and waits to see that, so that the next prompt holds the step's output. */
  CompletableFuture<?> close(RunStatus status) {
    List<OutgoingMessage> ending = ending(status);
    return ending.isEmpty()
        ? Futures.done()
        : lifecycle(writer.publish(ending)).thenCompose(serials -> echoOf(conversation, serials));
  }

  /** Ends any open step in the same publish as the run's suspend or end. */
  CompletableFuture<List<String>> closeWith(RunStatus status, OutgoingMessage last) {
    List<OutgoingMessage> batch = new ArrayList<>(ending(status));
    batch.add(last);
    return lifecycle(writer.publish(batch));
  }

  private List<OutgoingMessage> ending(RunStatus status) {
    NodeState.Attempt step = open;
    open = null;
    return step == null ? List.of() : List.of(headers.stepEnd(step, status));
  }

  /** Keeps a refusal's own code and advice, and reports an outage as a lifecycle failure. */
  static CompletableFuture<List<String>> lifecycle(CompletableFuture<List<String>> publish) {
    return publish.exceptionally(
        thrown -> {
          TransportException cause = Failures.of(thrown, TransportException.INTERNAL, "Publishing");
          throw cause.isRetryable()
              ? new TransportException(
                  TransportException.LIFECYCLE_FAILED,
                  "A run's lifecycle could not be published: " + cause.getMessage(),
                  cause)
              : cause;
        });
  }

  static CompletableFuture<String> echoOf(Conversation<?, ?> conversation, List<String> serials) {
    String serial = last(serials);
    return conversation.await(
        () -> !conversation.tree().hasSeen(serial) || !conversation.isDecided() ? null : serial,
        conversation.settings().encoder().writeTimeout(),
        () ->
            new TransportException(
                TransportException.LIFECYCLE_FAILED,
                "The agent did not receive its own message; check its connection to Ably"));
  }

  private static String last(List<String> serials) {
    String serial = serials.isEmpty() ? null : serials.get(serials.size() - 1);
    if (serial == null) {
      throw new TransportException(
          TransportException.INTERNAL,
          "The channel gave no serial for a message; turn off conflation for its namespace");
    }
    return serial;
  }
}
