package dev.aitransport.session.simulation;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Counts what happened, since an oracle that had nothing to judge proves nothing. */
public final class Tally {
  /** What is counted. */
  public enum Event {
    RUNS,
    KILLS,
    PAUSES,
    RENEWALS,
    LOST_ACKNOWLEDGEMENTS,
    FAILED_RESUMES,
    ADOPTIONS,
    PARKED_RUNS_LEFT_ALONE,
    DEAD_RUNS_ENDED,
    STOPPED_ACTIVE,
    STOPPED_SUSPENDED,
    STOPPED_PARKED,
    STOPPED_BY_ANOTHER_AGENT,
    TOOL_RUNS,
    CLAIMS_REFUSED,
    RETRIES_WITH_THE_SAME_PROMPT,
    RETRIES_WITH_A_FRESH_PROMPT,
    STALE_QUESTIONS,
    STALE_ANSWERS,
    ANSWERS_AFTER_A_QUESTION,
    ANSWERS_AFTER_A_STOP,
    LATE_FORKS,
    REFUSED_AS_TOO_LATE,
    FAILED_SAVES,
    ANSWERS_AFTER_EXPIRY,
    PROMPTS,
    MESSAGES_REQUIRED,
    MESSAGES_FORBIDDEN
  }

  private final Map<Event, Long> counts = new EnumMap<>(Event.class);

  public void count(Event event) {
    add(event, 1);
  }

  public void add(Event event, long times) {
    counts.merge(event, times, Long::sum);
  }

  public void addAll(Tally other) {
    other.counts.forEach(this::add);
  }

  public long of(Event event) {
    return counts.getOrDefault(event, 0L);
  }

  public List<Event> neverSeen() {
    return Arrays.stream(Event.values()).filter(event -> of(event) == 0).toList();
  }

  @Override
  public String toString() {
    return counts.toString();
  }
}
