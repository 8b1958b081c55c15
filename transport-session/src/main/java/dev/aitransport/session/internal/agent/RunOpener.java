package dev.aitransport.session.internal.agent;

import dev.aitransport.session.Invocation;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.Settings;
import dev.aitransport.session.internal.tree.Facts;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.session.internal.tree.Place;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.ReliableWriter;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.spi.internal.StoredMessage;
import dev.aitransport.spi.internal.Wire;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides what an input asks for, and claims the run for it.
 *
 * <p>Rival processes derive the same run id and the same message id for their claim, so the channel
 * keeps one. Each then reads back whose it was, and only that one calls the model.
 */
final class RunOpener<P, M> {
  /** Either a run to write, or the one that already answers the input. */
  record Outcome(@Nullable OpenedRun opened, @Nullable RunInfo existing) {}

  private static final int NO_STEP = -1;

  private sealed interface Plan {}

  private record Answered(RunInfo run) implements Plan {}

  /** Publish {@code opening} under {@code id}; the first opening after {@code after} wins. */
  private record Claim(String id, RunHeaders headers, OutgoingMessage opening, String after)
      implements Plan {}

  private final Conversation<P, M> conversation;
  private final Tree<P, M> tree;
  private final Settings settings;
  private final ReliableWriter writer;
  private final Guard guard;

  /** Runs a claim unless the session is closing, and keeps the session open until it is settled. */
  interface Guard {
    CompletableFuture<Outcome> during(Supplier<CompletableFuture<Outcome>> claim);
  }

  RunOpener(Conversation<P, M> conversation, Guard guard) {
    this.guard = guard;
    this.conversation = conversation;
    this.tree = conversation.tree();
    this.settings = conversation.settings();
    this.writer = new ReliableWriter(conversation.channel(), settings.encoder());
  }

  /** With {@code withStep}, the first step starts in the same publish, which saves a round trip. */
  CompletableFuture<Outcome> open(Invocation invocation, boolean withStep) {
    String channel = conversation.channel().name();
    Require.that(
        invocation.sessionName().equals(channel),
        "The invocation is for another channel than this session's");
    return conversation
        .history()
        .loadAll()
        .thenCompose(
            unused ->
                conversation.await(
                    () -> tree.input(invocation.inputEventId()),
                    settings.inputTimeout(),
                    () ->
                        new TransportException(
                            TransportException.NOT_FOUND,
                            "The input did not appear on the channel within "
                                + settings.inputTimeout().toMillis()
                                + " ms; the client must publish it first, on the same Ably app")))
        .thenCompose(trigger -> attempt(trigger, withStep));
  }

  private CompletableFuture<Outcome> attempt(StoredMessage trigger, boolean withStep) {
    String invocationId = UUID.randomUUID().toString();
    return conversation
        .await(
            () -> plan(trigger, invocationId),
            settings.stallTimeout(),
            () ->
                new TransportException(
                    TransportException.NOT_FOUND,
                    "The run that this input answers is still active; if its agent has died, end it with endStaleRuns"))
        .thenCompose(
            plan ->
                plan instanceof Claim claim
                    ? guard
                        .during(() -> claim(trigger, claim, claim.id(), withStep ? 0 : NO_STEP))
                        .thenCompose(
                            outcome ->
                                outcome.opened() != null
                                    ? CompletableFuture.completedFuture(outcome)
                                    : attempt(trigger, withStep))
                    : CompletableFuture.completedFuture(
                        new Outcome(null, ((Answered) plan).run())));
  }

  /** Returns null while the run in question is active, or a policy has yet to rule. */
  private @Nullable Plan plan(StoredMessage trigger, String invocationId) {
    if (!conversation.isDecided()) {
      return null;
    }
    String id = trigger.header(Wire.MESSAGE_ID);
    if (id == null) {
      throw new TransportException(
          TransportException.BAD_REQUEST, "The input has no " + Wire.MESSAGE_ID + " header");
    }
    String runId = trigger.header(Wire.RUN_ID);
    if (runId != null) {
      return planResume(
          trigger,
          RunHeaders.of(
              runId, invocationId, trigger.creator(), id, Headers.EMPTY.with(Wire.PARENT, id)));
    }
    Node<P, M> existing = tree.runStartedFor(id);
    if (existing != null) {
      return new Answered(existing.info());
    }
    String newRunId = derive("run", id);
    if (trigger.header(Wire.SUPERSEDES) != null) {
      return planFork(
          id,
          trigger,
          RunHeaders.of(
              newRunId, invocationId, trigger.creator(), id, Headers.EMPTY.with(Wire.PARENT, id)));
    }
    if (!Wire.USER.equals(trigger.header(Wire.ROLE))) {
      throw new TransportException(
          TransportException.NOT_PERMITTED, "Only an input with the role \"user\" can start a run");
    }
    String replaced = trigger.header(Wire.REGENERATES);
    String parentId = replaced == null ? id : trigger.header(Wire.PARENT);
    Headers lineage =
        Headers.EMPTY
            .with(Wire.PARENT, parentId)
            .with(Wire.FORK_OF, trigger.header(Wire.FORK_OF))
            .with(Wire.REGENERATES, replaced);
    RunHeaders headers = RunHeaders.of(newRunId, invocationId, trigger.creator(), id, lineage);
    return new Claim(derive("start", id), headers, headers.start(parentId), "");
  }

  private @Nullable Plan planResume(StoredMessage trigger, RunHeaders headers) {
    Place<P, M> place = requireOurs(tree, headers.runId());
    Node<P, M> run = place.node();
    if (!run.shows(trigger)) {
      throw refusedAnswer();
    }
    Facts facts = run.facts();
    if (facts.status().isEnded()
        || place.isSuperseded()
        || facts.firstOpeningAfter(trigger.serial()).isPresent()) {
      return new Answered(run.info());
    }
    return facts.status() == RunStatus.ACTIVE
        ? null
        : new Claim(continuationId(run), headers, headers.resume(), facts.statusSerial());
  }

  private @Nullable Plan planFork(String id, StoredMessage trigger, RunHeaders headers) {
    Node<P, M> original = requireOurs(tree, String.valueOf(trigger.header(Wire.SUPERSEDES))).node();
    Place<P, M> fork = tree.layout().placeOf(tree.node(Kind.FORK, id));
    if (fork == null || fork.original() == null || fork.original().node() != original) {
      throw refusedAnswer();
    }
    if (original.facts().status() == RunStatus.ACTIVE) {
      return null;
    }
    return new Claim(
        fork.isFirstCopy() ? continuationId(original) : derive("start", id),
        headers,
        headers.start(fork.parentId()),
        "");
  }

  /** A resume and the first fork share it, so that an approved tool runs in only one of them. */
  private String continuationId(Node<P, M> run) {
    return derive("continue", run.key() + " " + run.facts().statusSerial());
  }

  private CompletableFuture<Outcome> claim(
      StoredMessage trigger, Claim claim, String publishId, int stepNumber) {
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
                Outcome late =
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
  private @Nullable Outcome verdict(StoredMessage trigger, Claim claim, int stepNumber) {
    RunHeaders headers = claim.headers();
    Node<P, M> run = tree.run(headers.runId());
    Facts.Opening winner =
        run == null ? null : run.facts().firstOpeningAfter(claim.after()).orElse(null);
    if (!conversation.isDecided()) {
      return null;
    }
    if (run == null || winner == null) {
      return lostToOtherKind(trigger, claim) ? new Outcome(null, null) : null;
    }
    if (!winner.invocationId().equals(headers.invocationId())) {
      return new Outcome(null, null);
    }
    Facts.Attempt step = run.facts().attempts().get(headers.stepId(stepNumber));
    return stepNumber != NO_STEP && step == null
        ? null
        : new Outcome(new OpenedRun(headers, trigger.serial(), step, stepNumber + 1), null);
  }

  /** Returns whether a rival of the other kind, fork against resume, took the shared claim. */
  private boolean lostToOtherKind(StoredMessage trigger, Claim claim) {
    String forked = trigger.header(Wire.SUPERSEDES);
    if (trigger.header(Wire.RUN_ID) != null) {
      return tree.layout().places().stream()
          .anyMatch(
              place ->
                  place.node().kind() == Kind.RUN
                      && place.original() != null
                      && place.original().node().key().equals(claim.headers().runId()));
    }
    Node<P, M> original = forked == null ? null : tree.run(forked);
    return original != null && original.facts().status() == RunStatus.ACTIVE;
  }

  /** Returns a run that a trusted agent wrote, as only such a run may be continued. */
  static <P, M> Place<P, M> requireOurs(Tree<P, M> tree, String runId) {
    Place<P, M> place = tree.layout().placeOf(tree.run(runId));
    if (place == null || !place.node().facts().isStarted()) {
      throw new TransportException(
          TransportException.NOT_FOUND,
          "The run to continue is not on the channel; its history may have expired");
    }
    if (!place.node().isVerified()) {
      throw new TransportException(
          TransportException.NOT_PERMITTED,
          "The run to continue was started under another client id; if that is an agent of yours, list it in agentClientIds");
    }
    return place;
  }

  private static TransportException refusedAnswer() {
    return new TransportException(
        TransportException.NOT_PERMITTED,
        "The sender may not answer this run; see the onAnswer hook");
  }

  private String derive(String purpose, String from) {
    return UUID.nameUUIDFromBytes(
            (purpose + "\n" + conversation.channel().name() + "\n" + from)
                .getBytes(StandardCharsets.UTF_8))
        .toString();
  }
}
