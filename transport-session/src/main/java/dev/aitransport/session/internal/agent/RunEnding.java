package dev.aitransport.session.internal.agent;

import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.WireNames;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Publishes how a run was left, reports it, and saves it. */
final class RunEnding {
  private final Conversation<?, ?> conversation;
  private final SessionSettings settings;
  private final RunHeaders headers;
  private final StepWriter steps;
  private final RunLease lease;
  private final RunCallers callers;
  private final long startedAt;
  private final AtomicBoolean sawText = new AtomicBoolean();
  private volatile boolean logsFailure = true;

  RunEnding(
      Conversation<?, ?> conversation,
      RunHeaders headers,
      StepWriter steps,
      RunLease lease,
      RunCallers callers) {
    this.callers = callers;
    this.conversation = conversation;
    this.settings = conversation.settings();
    this.headers = headers;
    this.steps = steps;
    this.lease = lease;
    this.startedAt = settings.scheduler().nanoTime();
    settings.metrics().runStarted();
  }

  void textConfirmed() {
    if (sawText.compareAndSet(false, true)) {
      settings.metrics().firstToken(age());
    }
  }

  /** The invocation fails with the same cause, and is logged for it. */
  void leaveLoggingToCaller() {
    logsFailure = false;
  }

  /** With {@link RunStatus#ACTIVE} the run is parked, for another writer. */
  CompletableFuture<RunInfo> publish(RunStatus status, @Nullable Throwable cause) {
    lease.prepareToEnd();
    CompletableFuture<RunInfo> left;
    if (lease.takenOver() != null) {
      left = CompletableFuture.failedFuture(RunLease.takenOverFailure());
    } else if (status == RunStatus.ACTIVE) {
      left = lease.note(WireNames.PARKED, Headers.EMPTY).thenApply(serials -> info(status, null));
    } else if (status == RunStatus.ERROR) {
      left = describe(cause).thenCompose(error -> close(status, error));
    } else {
      left = close(status, null);
    }
    return left.exceptionallyCompose(thrown -> orAsAnotherAgentLeftIt(rootOf(thrown, cause)))
        .whenComplete((info, thrown) -> lease.close());
  }

  /** Once the session has stopped, a write that fails is a symptom of what ended the run. */
  private Throwable rootOf(Throwable writeFailure, @Nullable Throwable cause) {
    return cause != null && conversation.stopCause() != null ? cause : writeFailure;
  }

  private CompletableFuture<RunInfo> close(RunStatus status, @Nullable TransportException error) {
    RunInfo info = info(status, error);
    return steps
        .closeWith(
            status, status == RunStatus.SUSPENDED ? headers.suspend() : headers.end(status, error))
        .thenCompose(
            serials -> {
              measure(status);
              return save(serials);
            })
        .thenApply(unused -> info);
  }

  private CompletableFuture<RunInfo> orAsAnotherAgentLeftIt(Throwable thrown) {
    RunInfo left = lease.takenOver();
    boolean stopped = left != null && left.status() == RunStatus.CANCELLED;
    measure(stopped ? RunStatus.CANCELLED : RunStatus.ERROR);
    if (left == null || !left.status().isEnded()) {
      return CompletableFuture.failedFuture(thrown);
    }
    if (!stopped) {
      warn("was lost", thrown);
    }
    return CompletableFuture.completedFuture(left);
  }

  private RunInfo info(RunStatus status, @Nullable TransportException error) {
    Instant now = Instant.ofEpochMilli(settings.scheduler().currentTimeMillis());
    return new RunInfo(headers.runId(), status, headers.clientId(), now, error);
  }

  private void measure(RunStatus outcome) {
    settings.metrics().runFinished(outcome.name().toLowerCase(Locale.ROOT), age());
  }

  private CompletableFuture<TransportException> describe(@Nullable Throwable thrown) {
    Throwable cause =
        thrown == null
            ? new TransportException(TransportException.REPLY_FAILED, FailureWording.UNEXPLAINED)
            : Failures.unwrap(thrown);
    if (logsFailure) {
      warn("failed", cause);
    }
    return FailureWording.of(cause, settings, conversation.callbacks());
  }

  /** The run is over on the channel whatever the store does, so a failure here is only logged. */
  private CompletableFuture<Void> save(List<String> serials) {
    if (settings.store() == null) {
      return Futures.done();
    }
    return Futures.attempt(() -> StepWriter.echoOf(conversation, serials))
        .thenCompose(unused -> RunSaver.save(conversation, headers.runId()))
        .exceptionally(thrown -> RunSaver.log(conversation, headers.runId(), thrown));
  }

  private void warn(String what, Throwable cause) {
    callers.log(() -> conversation.callbacks().warn("Run " + headers.runId() + " " + what, cause));
  }

  private Duration age() {
    return Duration.ofNanos(settings.scheduler().nanoTime() - startedAt);
  }
}
