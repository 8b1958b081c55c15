package dev.aitransport.session.internal.agent;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.ChannelProbe;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.agent.InputPlanner.Claim;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.session.internal.tree.TreeLayout;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.ReliableWriter;
import dev.aitransport.spi.internal.WireNames;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Claims the run for an input.
 *
 * <p>Rival processes derive the same run id and the same message id for their claim, so the channel
 * keeps one. Each then reads back whose it was, and only that one calls the model.
 */
final class RunOpener<P, M> {
  private static final int NO_STEP = -1;

  private static final Duration UP_TO_DATE_FOR = Duration.ofSeconds(15);

  private final Conversation<P, M> conversation;
  private final Tree<P, M> tree;
  private final SessionSettings settings;
  private final ReliableWriter writer;
  private final ChannelProbe probe;
  private volatile long upToDateUntil;

  RunOpener(Conversation<P, M> conversation, ChannelProbe probe) {
    this.conversation = conversation;
    this.tree = conversation.tree();
    this.settings = conversation.settings();
    this.writer = new ReliableWriter(conversation.channel(), settings.encoder());
    this.probe = probe;
    this.upToDateUntil = settings.scheduler().nanoTime();
  }

  /**
   * Returns whether the channel may have forgotten the id of a rival's claim, which a session that
   * was paused or cut off has yet to see.
   */
  boolean mustCatchUpFor(LatestVersion trigger) {
    synchronized (conversation) {
      long age = conversation.clock().nowMillis() - trigger.changedAt();
      // Half of the window, as the clocks may differ.
      return Duration.ofMillis(2 * age).compareTo(settings.encoder().idWindow()) > 0
          && settings.scheduler().nanoTime() - upToDateUntil >= 0;
    }
  }

  /** Never fails: after a probe that is refused, the claim reports why. */
  CompletableFuture<?> catchUp() {
    return probe
        .catchUp()
        .handle(
            (echoed, thrown) ->
                upToDateUntil = settings.scheduler().nanoTime() + UP_TO_DATE_FOR.toNanos());
  }

  /** Gives nothing if a rival won, or the run was ended first. */
  CompletableFuture<Optional<OpenedRun>> claim(
      LatestVersion trigger, Claim claim, boolean withStep) {
    return claim(trigger, claim, claim.id(), withStep ? 0 : NO_STEP).thenApply(Verdict::won);
  }

  private record Verdict(Optional<OpenedRun> won) {
    static final Verdict LOST = new Verdict(Optional.empty());
  }

  private CompletableFuture<Verdict> claim(
      LatestVersion trigger, Claim claim, String publishId, int stepNumber) {
    String stepId = stepNumber == NO_STEP ? null : claim.headers().stepId(stepNumber);
    List<OutgoingMessage> batch =
        stepId == null
            ? List.of(claim.opening())
            : List.of(claim.opening(), claim.headers().stepStart(stepId));
    boolean firstTry = publishId.equals(claim.id());
    Duration patience =
        firstTry ? settings.encoder().writeTimeout().dividedBy(3) : settings.stallTimeout();
    TransportException unseen =
        new TransportException(
            TransportException.LIFECYCLE_FAILED,
            "The agent did not receive its own run start; its Ably client needs echoMessages and the subscribe capability");
    return StepWriter.lifecycle(writer.publish(batch, publishId))
        .thenCompose(
            unused ->
                conversation.await(
                    () -> verdict(trigger, claim, stepNumber), patience, () -> unseen))
        .exceptionallyCompose(
            thrown -> {
              synchronized (conversation) {
                Verdict late =
                    conversation.stopCause() == null ? verdict(trigger, claim, stepNumber) : null;
                if (late != null) {
                  return CompletableFuture.completedFuture(late);
                }
              }
              // Anyone can work out the id, and spend it on a message that is no claim.
              return firstTry && unseen.equals(Failures.unwrap(thrown))
                  ? claim(
                      trigger,
                      claim,
                      UUID.randomUUID().toString(),
                      stepNumber == NO_STEP ? NO_STEP : stepNumber + 1)
                  : CompletableFuture.failedFuture(thrown);
            });
  }

  /** Returns null until the channel shows who won. */
  private @Nullable Verdict verdict(LatestVersion trigger, Claim claim, int stepNumber) {
    RunHeaders headers = claim.headers();
    Node<P, M> run = tree.run(headers.runId());
    NodeState.Opening winner =
        run == null ? null : run.facts().firstOpeningAfter(claim.after()).orElse(null);
    if (!conversation.isDecided()) {
      return null;
    }
    if (run == null || winner == null) {
      boolean ended = run != null && run.facts().status().isEnded();
      return ended || lostToOtherKind(trigger, claim) ? Verdict.LOST : null;
    }
    if (!winner.invocationId().equals(headers.invocationId())) {
      return Verdict.LOST;
    }
    NodeState.Attempt step = run.facts().attempts().get(headers.stepId(stepNumber));
    return stepNumber != NO_STEP && step == null
        ? null
        : new Verdict(
            Optional.of(
                new OpenedRun(
                    headers,
                    trigger.serial(),
                    winner.serial(),
                    claim.plannedAt(),
                    step,
                    stepNumber + 1)));
  }

  /** Returns whether a rival of the other kind, fork against resume, took the shared claim. */
  private boolean lostToOtherKind(LatestVersion trigger, Claim claim) {
    TreeLayout<P, M> layout = tree.layout();
    if (trigger.header(WireNames.RUN_ID) != null) {
      NodeLinks<P, M> run = layout.placeOf(tree.run(claim.headers().runId()));
      return run != null && run.hasStartedCopy();
    }
    Node<P, M> original = tree.run(String.valueOf(trigger.header(WireNames.SUPERSEDES)));
    return original != null
        && claim.isSharedWithResume()
        && original.facts().status() != RunStatus.SUSPENDED
        && !original.facts().wasStoppedIdle();
  }
}
