package dev.aitransport.session.internal.agent;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.agent.Pipe.Stop;
import dev.aitransport.spi.internal.Futures;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a run from being reported whole while a step's output is not known to be on the channel.
 */
final class StepChecks {
  private final ConfirmingWriter writer;

  /** By step id, since a retry replaces what the step wrote before. */
  private final Map<String, Throwable> unconfirmed = new ConcurrentHashMap<>(0);

  StepChecks(ConfirmingWriter writer) {
    this.writer = writer;
  }

  /** A new attempt at the step has been opened. */
  void opened(String stepId) {
    unconfirmed.remove(stepId);
  }

  /**
   * Gives how a pipe ended, or the failure if the channel lacks some of a reply that it finished.
   */
  CompletableFuture<Stop> check(String stepId, Stop how, @Nullable Throwable writeFailure) {
    boolean finished = claimsWhole(how.status());
    CompletableFuture<Void> checked =
        writeFailure != null
            ? CompletableFuture.failedFuture(writeFailure)
            : finished ? writer.confirmed() : Futures.done();
    return checked.handle(
        (unused, thrown) -> {
          writer.forget();
          if (thrown == null) {
            return how;
          }
          unconfirmed.put(stepId, thrown);
          return finished ? Stop.failed(thrown) : how;
        });
  }

  /** Returns how the run may be left, given how the application wants to leave it. */
  Stop permit(Stop wanted) {
    return claimsWhole(wanted.status())
        ? unconfirmed.values().stream().findAny().map(Stop::failed).orElse(wanted)
        : wanted;
  }

  private static boolean claimsWhole(@Nullable RunStatus status) {
    return status == RunStatus.COMPLETE || status == RunStatus.SUSPENDED;
  }
}
