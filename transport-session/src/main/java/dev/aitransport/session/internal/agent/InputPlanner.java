package dev.aitransport.session.internal.agent;

import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.LateAnswers;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides what an input asks for, from what the tree holds. The conversation's lock guards it. */
final class InputPlanner<P, M> {
  sealed interface Plan {}

  record Answered(RunInfo run) implements Plan {}

  /** Publish {@code opening} under {@code id}; the first opening after {@code after} wins. */
  record Claim(
      String id,
      RunHeaders headers,
      OutgoingMessage opening,
      String after,
      boolean isSharedWithResume,
      long plannedAt)
      implements Plan {}

  /** An answer that must never count. */
  record Refused(TransportException why, List<OutgoingMessage> notice) implements Plan {}

  /**
   * Other answers to refuse before the input is planned again.
   *
   * @param mayBeOnTheirWay whether their own invocations could still come, and should win
   */
  record Discard(List<OutgoingMessage> notes, boolean mayBeOnTheirWay) implements Plan {}

  private final Conversation<P, M> conversation;
  private final Tree<P, M> tree;
  private final SessionSettings settings;
  private final StopRequests stops;

  InputPlanner(Conversation<P, M> conversation, StopRequests stops) {
    this.conversation = conversation;
    this.tree = conversation.tree();
    this.settings = conversation.settings();
    this.stops = stops;
  }

  static boolean isAnswer(LatestVersion input) {
    return input.header(WireNames.RUN_ID) != null || input.header(WireNames.SUPERSEDES) != null;
  }

  /** Returns null while the run in question is active, or a policy has yet to rule. */
  @Nullable Plan plan(LatestVersion trigger, String invocationId) {
    if (!conversation.isDecided()) {
      return null;
    }
    String id = trigger.header(WireNames.MESSAGE_ID);
    if (id == null) {
      throw new TransportException(
          TransportException.BAD_REQUEST, "The input has no " + WireNames.MESSAGE_ID + " header");
    }
    String runId = trigger.header(WireNames.RUN_ID);
    Node<P, M> existing = runId == null ? tree.runStartedFor(id) : null;
    if (existing != null) {
      return new Answered(existing.info());
    }
    RunHeaders headers =
        RunHeaders.of(
            runId != null ? runId : DerivedIds.of(conversation, "run", id),
            invocationId,
            trigger.creator(),
            id,
            Headers.EMPTY.with(WireNames.PARENT, id));
    if (runId != null) {
      return planResume(trigger, headers);
    }
    return isAnswer(trigger) ? planFork(id, trigger, headers) : planStart(id, trigger, headers);
  }

  private Plan planStart(String id, LatestVersion trigger, RunHeaders plain) {
    if (!WireNames.USER.equals(trigger.header(WireNames.ROLE))) {
      throw new TransportException(
          TransportException.NOT_PERMITTED, "Only an input with the role \"user\" can start a run");
    }
    String replaced = trigger.header(WireNames.REGENERATES);
    if (usurpsQuestion(id, trigger, replaced != null)) {
      throw new TransportException(
          TransportException.NOT_PERMITTED,
          "An input cannot take the place of another client's message; edit that one instead");
    }
    String parentId = replaced == null ? id : trigger.header(WireNames.PARENT);
    RunHeaders headers =
        new RunHeaders(
            plain.identity(),
            plain.trigger(),
            Headers.EMPTY
                .with(WireNames.PARENT, parentId)
                .with(WireNames.FORK_OF, trigger.header(WireNames.FORK_OF))
                .with(WireNames.REGENERATES, replaced));
    return new Claim(
        DerivedIds.of(conversation, "start", id),
        headers,
        headers.start(parentId, RunHeaders.ofWriter(settings)),
        "",
        false,
        settings.scheduler().nanoTime());
  }

  private boolean usurpsQuestion(String id, LatestVersion trigger, boolean regenerates) {
    NodeLinks<P, M> question = tree.layout().placeOf(tree.node(Kind.INPUT, id));
    if (question == null) {
      return false;
    }
    return regenerates
        ? question.askedAt().compareTo(trigger.serial()) < 0
        : question.isRetired() || !question.node().shows(trigger);
  }

  private @Nullable Plan planResume(LatestVersion trigger, RunHeaders headers) {
    NodeLinks<P, M> place = requireOurs(tree, headers.runId());
    Node<P, M> run = place.node();
    NodeState facts = run.facts();
    if (!run.allowsAnswer(trigger)) {
      return refuse(trigger, place, notPermitted());
    }
    if (facts.refuses(trigger) || tree.layout().refusesAnswerInRunAt(place, trigger.serial())) {
      return refuse(trigger, place, LateAnswers.failure());
    }
    if (facts.status().isEnded()
        || place.isSuperseded()
        || facts.firstOpeningAfter(trigger.serial()).isPresent()) {
      return new Answered(run.info());
    }
    Plan plan =
        unlessTooLate(
            trigger,
            place,
            new Claim(
                continuationId(run),
                headers,
                headers.resume(facts.statusSerial(), settings),
                facts.statusSerial(),
                true,
                settings.scheduler().nanoTime()));
    return plan instanceof Claim ? afterUntakenAnswers(run, trigger, plan) : plan;
  }

  private Plan afterUntakenAnswers(Node<P, M> run, LatestVersion trigger, Plan claim) {
    UntakenAnswers untaken = new UntakenAnswers(conversation, run, trigger);
    List<LatestVersion> forbidden = untaken.forbidden();
    if (!forbidden.isEmpty()) {
      return new Discard(Refusals.notes(forbidden, run.key(), notPermitted()), false);
    }
    List<LatestVersion> overruled = untaken.overruled();
    TransportException why =
        new TransportException(
            TransportException.TOO_LATE,
            "No agent took this answer before another replaced it, so nothing was run for it");
    return overruled.isEmpty()
        ? claim
        : new Discard(Refusals.notes(overruled, run.key(), why), true);
  }

  private @Nullable Plan planFork(String id, LatestVersion trigger, RunHeaders headers) {
    NodeLinks<P, M> original =
        requireOurs(tree, String.valueOf(trigger.header(WireNames.SUPERSEDES)));
    NodeLinks<P, M> fork = tree.layout().placeOf(tree.node(Kind.FORK, id));
    if (fork == null || !fork.node().shows(trigger) || !original.node().allowsAnswer(trigger)) {
      return refuse(trigger, original, notPermitted());
    }
    if (fork.original() != original) {
      return refuse(
          trigger,
          original,
          fork.isLate()
              ? LateAnswers.failure()
              : new TransportException(
                  TransportException.TOO_LATE,
                  "The fork answers no call that is waiting for a result, so nothing was run"));
    }
    return unlessTooLate(
        trigger,
        original,
        new Claim(
            fork.isFirstCopy()
                ? continuationId(original.node())
                : DerivedIds.of(conversation, "start", id),
            headers,
            headers.start(fork.parentId(), RunHeaders.ofWriter(settings)),
            "",
            fork.isFirstCopy(),
            settings.scheduler().nanoTime()));
  }

  /** Adds what only an agent can know: the rulings on cancels, and what has been taken up since. */
  private @Nullable Plan unlessTooLate(LatestVersion answer, NodeLinks<P, M> run, Claim claim) {
    boolean goesOnBeside = answer.header(WireNames.RUN_ID) == null && !run.isSuperseded();
    if (run.node().facts().status() == RunStatus.ACTIVE && !goesOnBeside) {
      return null;
    }
    StopRequests.Ruling ruling =
        settings.keepSuspendedRuns()
            ? StopRequests.Ruling.NONE
            : stops.rulingOn(StopTarget.of(tree, run));
    if (ruling.pending()) {
      return null;
    }
    StopRequests.Request stop = ruling.allowed();
    boolean stopped = stop != null && stop.serial.compareTo(answer.serial()) < 0;
    return stopped || tree.layout().isOvertaken(run)
        ? refuse(answer, run, LateAnswers.failure())
        : claim;
  }

  private Plan refuse(LatestVersion answer, NodeLinks<P, M> run, TransportException why) {
    TransportException said =
        tree.inputs().refusalOf(String.valueOf(answer.header(WireNames.EVENT_ID)));
    return said != null && run.node().facts().refuses(answer)
        ? new Refused(said, List.of())
        : new Refused(why, Refusals.ofAnswer(answer, run.node().key(), why));
  }

  /** A resume and the first fork share it, so that an approved tool runs in only one of them. */
  private String continuationId(Node<P, M> run) {
    return DerivedIds.of(conversation, "continue", run.key() + " " + run.facts().statusSerial());
  }

  /** Returns a run that a trusted agent wrote, as only such a run may be continued. */
  static <P, M> NodeLinks<P, M> requireOurs(Tree<P, M> tree, String runId) {
    NodeLinks<P, M> place = tree.layout().placeOf(tree.run(runId));
    if (place == null || !place.node().facts().isStarted()) {
      throw tree.hasForgotten()
          ? RunContext.forgotten("The run to continue")
          : new TransportException(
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

  private static TransportException notPermitted() {
    return new TransportException(
        TransportException.NOT_PERMITTED,
        "The sender may not answer this run; see the onAnswer hook (with Spring Boot, also"
            + " ai-transport.session.who-may-answer)");
  }
}
