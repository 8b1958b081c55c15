package dev.aitransport.session.simulation;

import static dev.aitransport.session.simulation.ChannelLog.header;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.Send;
import dev.aitransport.session.simulation.Tally.Event;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Holds that an approved tool runs at most once, and that a late answer runs nothing. */
public final class AnswerOracle {
  /** An approval, a denial, a tool's result or a fork. */
  private record Answer(String eventId, String runId, String callId, boolean approves) {}

  private final Tally tally;
  private final List<Answer> answers = new ArrayList<>();
  private final List<Answer> refused = new ArrayList<>();
  private final List<String> taken = new ArrayList<>();
  private final List<String> toolRuns = new ArrayList<>();
  private int toolRunsJudged;

  public AnswerOracle(Tally tally) {
    this.tally = tally;
  }

  public void answered(Send<?> send, String runId, String callId, boolean approves) {
    Answer answer = new Answer(send.invocation().inputEventId(), runId, callId, approves);
    answers.add(answer);
    send.result()
        .whenComplete(
            (run, thrown) -> {
              if (thrown != null
                  && Failures.unwrap(thrown) instanceof TransportException failure
                  && failure.code() == TransportException.TOO_LATE) {
                tally.count(Event.REFUSED_AS_TOO_LATE);
                refused.add(answer);
              }
            });
  }

  /** An agent has started or resumed a run for this input. */
  public void taken(String eventId) {
    taken.add(eventId);
  }

  public void toolRan(String callId) {
    tally.count(Event.TOOL_RUNS);
    toolRuns.add(callId);
  }

  public void check(ChannelLog log) {
    checkWhatRan(log);
    for (Answer answer : refused) {
      assertThat(hasGroundsToRefuse(answer.runId(), log)).as("grounds against %s", answer).isTrue();
    }
  }

  /** Judges what has run since the last check, by what the channel and the store still hold. */
  public void checkWhatRan(ChannelLog log) {
    assertThat(taken).as("the inputs that the model was called for").doesNotHaveDuplicates();
    assertThat(toolRuns).as("the tool calls that ran").doesNotHaveDuplicates();
    Set<String> approved = new HashSet<>();
    for (Answer answer : answers) {
      Optional<WireMessage> input = log.input(answer.eventId());
      if (input.isPresent() && isLate(answer, input.get(), log)) {
        assertThat(taken).as("taken, though late: %s", answer).doesNotContain(answer.eventId());
      } else if (input.isPresent() && answer.approves()) {
        approved.add(answer.callId());
      }
    }
    assertThat(toolRuns.subList(toolRunsJudged, toolRuns.size()))
        .as("the tool calls that ran, against those approved in time")
        .isSubsetOf(approved);
    toolRunsJudged = toolRuns.size();
  }

  private boolean isLate(Answer answer, WireMessage input, ChannelLog log) {
    ChannelLog earlier = log.before(input);
    boolean asked = earlier.newerQuestions(answer.runId()).findAny().isPresent();
    boolean stopped = earlier.stops(answer.runId()).findAny().isPresent();
    if (asked || stopped) {
      tally.count(asked ? Event.ANSWERS_AFTER_A_QUESTION : Event.ANSWERS_AFTER_A_STOP);
      tally.add(Event.LATE_FORKS, header(input, WireNames.SUPERSEDES).isEmpty() ? 0 : 1);
    }
    return asked || stopped;
  }

  /** A product that refused everything would pass the other checks. */
  private boolean hasGroundsToRefuse(String runId, ChannelLog log) {
    return log.newerQuestions(runId).findAny().isPresent()
        || log.named(WireNames.CANCEL).findAny().isPresent()
        || log.end(runId).isPresent()
        || log.wasAdopted(runId)
        || log.isForked(runId)
        || answers.stream().filter(answer -> answer.runId().equals(runId)).count() > 1;
  }
}
