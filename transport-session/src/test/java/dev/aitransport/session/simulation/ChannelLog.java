package dev.aitransport.session.simulation;

import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a channel's raw history, without the sessions' code, so that the oracles can doubt it. */
public record ChannelLog(List<WireMessage> messages) {
  /** Returns a transport header, or the empty string. */
  public static String header(WireMessage message, String name) {
    return message.extras().transport().getOrDefault(name, "");
  }

  static boolean precedes(WireMessage first, WireMessage second) {
    return first.serial().compareTo(second.serial()) < 0;
  }

  ChannelLog before(WireMessage end) {
    return new ChannelLog(messages.stream().filter(message -> precedes(message, end)).toList());
  }

  /** Leaves out refusals, which look like runs. */
  Stream<WireMessage> named(String name) {
    return messages.stream()
        .filter(message -> name.equals(message.name()))
        .filter(message -> header(message, WireNames.REFUSED_EVENT).isEmpty());
  }

  Stream<WireMessage> with(String name, String header, String value) {
    return named(name).filter(message -> header(message, header).equals(value));
  }

  Optional<WireMessage> input(String eventId) {
    return with(WireNames.INPUT, WireNames.EVENT_ID, eventId).findFirst();
  }

  public List<String> runIds() {
    return named(WireNames.RUN_START)
        .map(start -> header(start, WireNames.RUN_ID))
        .distinct()
        .toList();
  }

  /** Returns the run that wrote a message or, for a fork's copy of one, the run that was forked. */
  public Optional<String> runHolding(String messageId) {
    return messages().stream()
        .filter(message -> header(message, WireNames.MESSAGE_ID).equals(messageId))
        .map(message -> header(message, WireNames.RUN_ID) + header(message, WireNames.SUPERSEDES))
        .filter(id -> !id.isEmpty())
        .findFirst();
  }

  Optional<WireMessage> start(String runId) {
    return with(WireNames.RUN_START, WireNames.RUN_ID, runId).findFirst();
  }

  Optional<WireMessage> end(String runId) {
    return with(WireNames.RUN_END, WireNames.RUN_ID, runId).findFirst();
  }

  /** Returns the question, edit, regenerate or fork for which a run was started. */
  Optional<WireMessage> trigger(String runId) {
    return start(runId)
        .map(start -> header(start, WireNames.INPUT_MESSAGE_ID))
        .flatMap(id -> with(WireNames.INPUT, WireNames.MESSAGE_ID, id).findFirst());
  }

  /** Returns a run, and then those that it is a copy of. */
  List<String> lineage(String runId) {
    return Stream.iterate(
            runId,
            id -> !id.isEmpty(),
            id -> trigger(id).map(input -> header(input, WireNames.SUPERSEDES)).orElse(""))
        .toList();
  }

  /** Returns the question, edit or regenerate that a run answers, through any forks. */
  Optional<WireMessage> question(String runId) {
    List<String> lineage = lineage(runId);
    return trigger(lineage.get(lineage.size() - 1));
  }

  /** Returns the questions, edits and regenerates that follow a run's own. */
  Stream<WireMessage> newerQuestions(String runId) {
    return question(runId).stream()
        .flatMap(
            own ->
                with(WireNames.INPUT, WireNames.RUN_ID, "")
                    .filter(input -> header(input, WireNames.SUPERSEDES).isEmpty())
                    .filter(input -> precedes(own, input)));
  }

  /** Returns the Stops that name a run, and came after it was asked for. */
  Stream<WireMessage> stops(String runId) {
    List<String> lineage = lineage(runId);
    return trigger(runId).stream()
        .flatMap(
            trigger ->
                named(WireNames.CANCEL)
                    .filter(stop -> precedes(trigger, stop) && names(stop, trigger, lineage)));
  }

  private static boolean names(WireMessage stop, WireMessage trigger, List<String> runIds) {
    return header(stop, WireNames.CANCEL_ALL).equals(WireNames.TRUE)
        || header(stop, WireNames.CANCEL_CLIENT_ID).equals(trigger.clientId())
        || runIds.contains(header(stop, WireNames.RUN_ID))
        || header(stop, WireNames.INPUT_MESSAGE_ID).equals(header(trigger, WireNames.MESSAGE_ID));
  }

  /** Where a run stands on the channel. */
  public enum State {
    ACTIVE,
    PARKED,
    SUSPENDED,
    ENDED
  }

  public State state(String runId) {
    State state = State.ACTIVE;
    String suspend = "";
    for (WireMessage message : messages) {
      if (!header(message, WireNames.RUN_ID).equals(runId)) {
        continue;
      }
      String note = header(message, WireNames.NOTE);
      if (WireNames.RUN_END.equals(message.name())) {
        return State.ENDED;
      } else if (WireNames.RUN_SUSPEND.equals(message.name())) {
        state = State.SUSPENDED;
        suspend = message.serial();
      } else if ((state == State.SUSPENDED
              && WireNames.RUN_RESUME.equals(message.name())
              && header(message, WireNames.RESUMES).equals(suspend))
          || (state == State.PARKED && note.equals(WireNames.ADOPTED))) {
        state = State.ACTIVE;
      } else if (state == State.ACTIVE && note.equals(WireNames.PARKED)) {
        state = State.PARKED;
      }
    }
    return state;
  }

  boolean hasFailed(String runId) {
    return end(runId)
        .filter(end -> !header(end, WireNames.RUN_REASON).equals(WireNames.COMPLETE))
        .isPresent();
  }

  boolean hasCalledATool(String runId) {
    return lineage(runId).stream()
        .flatMap(id -> with(WireNames.OUTPUT, WireNames.RUN_ID, id))
        .anyMatch(
            output -> output.extras().codec().getOrDefault(WireNames.KIND, "").startsWith("tool"));
  }

  boolean isForked(String runId) {
    return with(WireNames.INPUT, WireNames.SUPERSEDES, runId).findAny().isPresent();
  }

  public boolean wasAdopted(String runId) {
    return with(WireNames.RUN_NOTE, WireNames.RUN_ID, runId)
        .anyMatch(note -> header(note, WireNames.NOTE).equals(WireNames.ADOPTED));
  }

  /** Returns the id of the step that a run last started since it was opened, if any. */
  public Optional<String> lastStep(String runId) {
    Optional<WireMessage> suspended =
        with(WireNames.RUN_SUSPEND, WireNames.RUN_ID, runId).reduce((a, b) -> b);
    return with(WireNames.STEP_START, WireNames.RUN_ID, runId)
        .filter(step -> suspended.isEmpty() || precedes(suspended.get(), step))
        .reduce((a, b) -> b)
        .map(step -> header(step, WireNames.STEP_ID));
  }

  /** Returns whether a later attempt at its step has taken a message's place. */
  boolean wasRetried(String messageId) {
    return with(WireNames.OUTPUT, WireNames.MESSAGE_ID, messageId)
        .limit(1)
        .anyMatch(
            output ->
                with(WireNames.STEP_START, WireNames.STEP_ID, header(output, WireNames.STEP_ID))
                    .anyMatch(
                        step ->
                            step.serial().compareTo(header(output, WireNames.STEP_START_SERIAL))
                                > 0));
  }

  /** A view that has not loaded a reply's start knows it only by its id on the channel. */
  String writersIdOf(String id) {
    return with(WireNames.OUTPUT, WireNames.MESSAGE_ID, id)
        .findFirst()
        .map(start -> start.extras().codec().get("messageId"))
        .orElse(id);
  }

  public boolean holdsText(String text) {
    return named(WireNames.OUTPUT).anyMatch(output -> output.text().equals(text));
  }

  /** One short line for each message, to go with a failure. */
  @Override
  public String toString() {
    return messages.stream()
        .map(ChannelLog::line)
        .collect(Collectors.joining("\n"))
        .replaceAll("([0-9a-f]{4})[0-9a-f]{4}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", "$1");
  }

  private static String line(WireMessage message) {
    String data = message.data().toString();
    return String.join(
        " ",
        message.serial(),
        message.clientId(),
        message.name(),
        message.extras().transport().toString(),
        message.extras().codec().toString(),
        data.substring(0, Math.min(40, data.length())));
  }
}
