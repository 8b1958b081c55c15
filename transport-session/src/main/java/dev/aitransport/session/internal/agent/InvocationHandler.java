package dev.aitransport.session.internal.agent;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.Invocation;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.internal.ChannelProbe;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.agent.InputPlanner.Answered;
import dev.aitransport.session.internal.agent.InputPlanner.Claim;
import dev.aitransport.session.internal.agent.InputPlanner.Discard;
import dev.aitransport.session.internal.agent.InputPlanner.Plan;
import dev.aitransport.session.internal.agent.InputPlanner.Refused;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.ReliableWriter;
import dev.aitransport.spi.internal.Require;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes an invocation as far as an open run, and tells readers if it does not get that far. */
final class InvocationHandler<O, P, M> {
  /** The input was published before its invocation, so it is here already or nearly. */
  private static final Duration INPUT_PATIENCE_AFTER_FAILURE = Duration.ofSeconds(1);

  /** How long an answer's own invocation may take before a later answer overrules it. */
  private static final Duration PATIENCE_WITH_AN_EARLIER_ANSWER = Duration.ofSeconds(2);

  /** Either a run to write, or the one that already answers the input. */
  record Outcome<O, P, M>(@Nullable DefaultRun<O, P, M> opened, @Nullable RunInfo existing) {}

  /** What an event id names. */
  private record Event(@Nullable LatestVersion input, StopRequests.@Nullable Request stop) {}

  private final Conversation<P, M> conversation;
  private final SessionSettings settings;
  private final StopRequests stops;
  private final RunReaper<P, M> reaper;
  private final InputPlanner<P, M> planner;
  private final RunOpener<P, M> opener;
  private final SessionHold hold;
  private final Function<OpenedRun, CompletableFuture<DefaultRun<O, P, M>>> register;

  InvocationHandler(
      Conversation<P, M> conversation,
      StopRequests stops,
      RunReaper<P, M> reaper,
      ChannelProbe probe,
      SessionHold hold,
      Function<OpenedRun, CompletableFuture<DefaultRun<O, P, M>>> register) {
    this.conversation = conversation;
    this.settings = conversation.settings();
    this.stops = stops;
    this.reaper = reaper;
    this.planner = new InputPlanner<>(conversation, stops);
    this.opener = new RunOpener<>(conversation, probe);
    this.hold = hold;
    this.register = register;
  }

  /** With {@code withStep}, the first step starts in the same publish, which saves a round trip. */
  CompletableFuture<Outcome<O, P, M>> open(Invocation invocation, boolean withStep) {
    Require.that(
        invocation.sessionName().equals(conversation.channel().name()),
        "The invocation is for another channel than this session's");
    String eventId = invocation.inputEventId();
    return conversation
        .history()
        .loadAll()
        .handle(
            (unused, thrown) ->
                thrown == null
                    ? take(eventId, withStep)
                    : failWithoutHistory(eventId, Failures.unwrap(thrown)))
        .thenCompose(Function.identity());
  }

  private CompletableFuture<Outcome<O, P, M>> take(String eventId, boolean withStep) {
    return find(eventId, settings.inputTimeout())
        .exceptionallyCompose(
            thrown ->
                // An event id that names nothing has no sender to tell.
                codeOf(thrown) == TransportException.TOO_LARGE
                    ? tellReaders(eventId, thrown)
                    : CompletableFuture.failedFuture(thrown))
        .thenCompose(
            event ->
                reaper
                    .sweepNow()
                    .thenCompose(
                        unused ->
                            event.stop() != null
                                ? reaper
                                    .awaitOutcomeOf(event.stop())
                                    .thenApply(run -> new Outcome<>(null, run))
                                : attempt(eventId, requireNonNull(event.input()), withStep)));
  }

  private CompletableFuture<Event> find(String eventId, Duration patience) {
    Tree<P, M> tree = conversation.tree();
    return conversation.await(
        () -> {
          LatestVersion input = tree.inputs().byEvent(eventId);
          if (input == null && tree.inputs().wasForgotten(eventId)) {
            throw RunContext.forgotten("The input");
          }
          StopRequests.Request stop = input == null ? stops.byEvent(eventId) : null;
          return input == null && stop == null ? null : new Event(input, stop);
        },
        patience,
        () ->
            tree.hasForgotten()
                ? RunContext.forgotten("The input")
                : new TransportException(
                    TransportException.NOT_FOUND,
                    "The input did not appear on the channel within "
                        + patience.toMillis()
                        + " ms; the client must publish it first, on the same Ably app, and the"
                        + " channel's namespace needs the rule that allows appends"));
  }

  private CompletableFuture<Outcome<O, P, M>> attempt(
      String eventId, LatestVersion trigger, boolean withStep) {
    return plan(eventId, trigger)
        .thenCompose(
            plan ->
                plan instanceof Discard discard && discard.mayBeOnTheirWay()
                    ? Futures.delay(PATIENCE_WITH_AN_EARLIER_ANSWER, settings.scheduler())
                        .thenCompose(unused -> plan(eventId, trigger))
                    : CompletableFuture.completedFuture(plan))
        .thenCompose(plan -> follow(eventId, trigger, plan, withStep));
  }

  private CompletableFuture<Plan> plan(String eventId, LatestVersion trigger) {
    String invocationId = UUID.randomUUID().toString();
    return conversation
        .await(
            () -> planner.plan(trigger, invocationId),
            settings.stallTimeout(),
            () ->
                new TransportException(
                    TransportException.NOT_FOUND,
                    "The run that this input answers is still active; answer again when it waits"))
        .exceptionallyCompose(thrown -> tellReaders(eventId, thrown));
  }

  private CompletableFuture<Outcome<O, P, M>> follow(
      String eventId, LatestVersion trigger, Plan plan, boolean withStep) {
    if (plan instanceof Answered answered) {
      return CompletableFuture.completedFuture(new Outcome<>(null, answered.run()));
    }
    if (plan instanceof Refused refused) {
      return publishAndFail(refused.notice(), refused.why());
    }
    if (plan instanceof Discard discard) {
      ReliableWriter writer = new ReliableWriter(conversation.channel(), settings.encoder());
      return hold.during(() -> StepWriter.lifecycle(writer.publish(discard.notes())))
          .thenCompose(serials -> StepWriter.echoOf(conversation, serials))
          .thenCompose(unused -> attempt(eventId, trigger, withStep));
    }
    if (opener.mustCatchUpFor(trigger)) {
      return opener.catchUp().thenCompose(unused -> attempt(eventId, trigger, withStep));
    }
    return hold.during(
            () ->
                opener
                    .claim(trigger, (Claim) plan, withStep)
                    .thenCompose(
                        won ->
                            won.isEmpty()
                                ? CompletableFuture.completedFuture(
                                    Optional.<DefaultRun<O, P, M>>empty())
                                : register.apply(won.get()).thenApply(Optional::of)))
        .thenCompose(
            run ->
                run.isPresent()
                    ? CompletableFuture.completedFuture(new Outcome<>(run.get(), null))
                    : attempt(eventId, trigger, withStep));
  }

  /**
   * A question gets a run that has failed, which every reader shows and later prompts leave out. An
   * answer leaves its run waiting, so that it can be given again.
   */
  private CompletableFuture<Outcome<O, P, M>> failWithoutHistory(String eventId, Throwable cause) {
    return find(eventId, INPUT_PATIENCE_AFTER_FAILURE)
        .exceptionally(notFound -> new Event(null, null))
        .thenCompose(
            event -> {
              LatestVersion input = event.input();
              if (event.stop() != null) {
                return CompletableFuture.failedFuture(cause);
              }
              if (input == null || InputPlanner.isAnswer(input)) {
                return tellReaders(eventId, cause);
              }
              return attempt(eventId, input, false)
                  .thenCompose(
                      outcome ->
                          outcome.opened() == null
                              ? CompletableFuture.completedFuture(outcome)
                              : outcome
                                  .opened()
                                  .failBeforeReply(cause)
                                  .handle((info, thrown) -> info)
                                  .thenCompose(ended -> CompletableFuture.failedFuture(cause)));
            });
  }

  private <T> CompletableFuture<T> tellReaders(String eventId, Throwable thrown) {
    Throwable cause = Failures.unwrap(thrown);
    if (conversation.stopCause() != null) {
      return CompletableFuture.failedFuture(cause);
    }
    return FailureWording.of(cause, settings, conversation.callbacks())
        .thenCompose(told -> publishAndFail(Refusals.ofFailure(eventId, told), cause));
  }

  private <T> CompletableFuture<T> publishAndFail(List<OutgoingMessage> notice, Throwable cause) {
    CompletableFuture<Void> published =
        notice.isEmpty()
            ? Futures.done()
            : hold.during(
                () ->
                    Refusals.publish(
                        conversation.channel(), notice, settings, conversation.callbacks()));
    return published
        .exceptionally(closing -> null)
        .thenCompose(unused -> CompletableFuture.failedFuture(cause));
  }

  private static int codeOf(Throwable thrown) {
    return Failures.of(thrown, TransportException.INTERNAL, "Waiting").code();
  }
}
