package dev.aitransport.session.internal.tree;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.session.RunStatus;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a node's headers say, read in serial order. It depends on nothing but the node's messages.
 */
public final class NodeState {
  /** A run's start or resume. */
  public record Opening(String serial, String invocationId) {}

  /** One attempt at a step. */
  public record Attempt(String stepId, String startSerial, boolean open) {}

  /** An agent's word that one sender's answers, up to a serial, do not count. */
  private record Refusal(String serial, String upTo, @Nullable String sender) {}

  /** The serial that brought each of the node's messages, by id. */
  private final Map<String, String> messageIds = new LinkedHashMap<>();

  private final Map<String, LatestVersion> steering = new LinkedHashMap<>();
  private final List<Refusal> refusals = new ArrayList<>(0);
  private final WriterState writer = new WriterState();
  private final Set<String> answeredSteering = new HashSet<>();
  private final Map<String, Attempt> attempts = new LinkedHashMap<>();
  private final List<Opening> openings = new ArrayList<>();
  private @Nullable String firstSerial;
  private Headers origin = Headers.EMPTY;
  private @Nullable String sender;
  private int placementChanges;
  private boolean started;
  private boolean hasOutput;
  private RunStatus status = RunStatus.ACTIVE;
  private String statusSerial = "";
  private Headers ending = Headers.EMPTY;
  private boolean stoppedIdle;

  /** Takes the next message, and returns whether it hides a message that came before it. */
  boolean add(LatestVersion message) {
    Headers headers = message.extras().transport();
    if (isRefusal(message)) {
      refusals.add(
          new Refusal(
              message.serial(),
              headers.getOrDefault(WireNames.REFUSED_SERIAL, ""),
              headers.get(WireNames.INPUT_CLIENT_ID)));
      placementChanges++;
      return true;
    }
    if (firstSerial == null) {
      firstSerial = message.serial();
      placementChanges++;
    }
    switch (String.valueOf(message.name())) {
      case WireNames.INPUT -> input(message, headers);
      case WireNames.RUN_NOTE -> writer.note(message);
      case WireNames.OUTPUT -> {
        writer.wrote();
        return output(message, headers);
      }
      case WireNames.STEP_START -> {
        return attempt(headers.get(WireNames.STEP_ID), message.serial());
      }
      case WireNames.STEP_END -> endStep(headers);
      default -> {
        lifecycle(message, headers);
        return headers.get(WireNames.STOPPED_AT) != null;
      }
    }
    return false;
  }

  /** Returns whether an agent's message only says that it did not take an input. */
  public static boolean isRefusal(LatestVersion message) {
    return message.header(WireNames.REFUSED_EVENT) != null
        && !WireNames.INPUT.equals(message.name());
  }

  private void input(LatestVersion message, Headers headers) {
    String id = headers.get(WireNames.MESSAGE_ID);
    if (id == null || headers.get(WireNames.FRAGMENT_OF) != null) {
      return;
    }
    if (headers.get(WireNames.RUN_ID) == null) {
      if (addMessage(id, message)) {
        origin = headers;
        sender = message.creator();
      }
    } else if (headers.get(WireNames.PARENT) == null && addMessage(id, message)) {
      steering.put(id, message);
    }
  }

  private boolean addMessage(String id, LatestVersion message) {
    return messageIds.putIfAbsent(id, message.serial()) == null;
  }

  private boolean output(LatestVersion message, Headers headers) {
    if (origin.isEmpty()) {
      origin = headers;
    } else if (!hasOutput
        && origin.get(WireNames.PARENT) == null
        && origin.get(WireNames.INPUT_MESSAGE_ID) == null) {
      // A start that says nothing of its place may even precede its question.
      origin = headers.merge(origin);
      firstSerial = message.serial();
    }
    String id = headers.get(WireNames.MESSAGE_ID);
    if ((id != null && addMessage(id, message)) || !hasOutput) {
      placementChanges++;
    }
    hasOutput = true;
    JsonNode answered = headers.getJson(WireNames.STEER_IDS);
    if (answered != null) {
      answered.forEach(steerId -> answeredSteering.add(steerId.asText()));
    }
    return attempt(headers.get(WireNames.STEP_ID), headers.get(WireNames.STEP_START_SERIAL));
  }

  private boolean attempt(@Nullable String stepId, @Nullable String startSerial) {
    if (stepId == null || startSerial == null) {
      return false;
    }
    Attempt known = attempts.get(stepId);
    if (known != null && known.startSerial().compareTo(startSerial) >= 0) {
      return false;
    }
    attempts.put(stepId, new Attempt(stepId, startSerial, true));
    return known != null;
  }

  private void endStep(Headers headers) {
    Attempt attempt = attempts.get(headers.getOrDefault(WireNames.STEP_ID, ""));
    if (attempt != null && attempt.startSerial().equals(headers.get(WireNames.STEP_START_SERIAL))) {
      attempts.put(attempt.stepId(), new Attempt(attempt.stepId(), attempt.startSerial(), false));
    }
  }

  private void lifecycle(LatestVersion message, Headers headers) {
    String name = String.valueOf(message.name());
    String invocationId = headers.getOrDefault(WireNames.INVOCATION_ID, "");
    if (name.equals(WireNames.RUN_START) && !started) {
      started = true;
      origin = headers;
      openings.add(new Opening(message.serial(), invocationId));
      writer.tookOver(message);
    } else if (status.isEnded()) {
      return;
    } else if (name.equals(WireNames.RUN_RESUME) && !isStaleResume(headers)) {
      openings.add(new Opening(message.serial(), invocationId));
      writer.tookOver(message);
      setStatus(RunStatus.ACTIVE, message);
    } else if (name.equals(WireNames.RUN_SUSPEND) && isCurrent(invocationId)) {
      setStatus(RunStatus.SUSPENDED, message);
    } else if (name.equals(WireNames.RUN_END)) {
      ending = headers;
      stoppedIdle = status == RunStatus.SUSPENDED;
      setStatus(
          switch (headers.getOrDefault(WireNames.RUN_REASON, "")) {
            case WireNames.CANCELLED -> RunStatus.CANCELLED;
            case WireNames.ERROR -> RunStatus.ERROR;
            default -> RunStatus.COMPLETE;
          },
          message);
    }
  }

  /** A rival's resume of the same suspend must not take the run from the winner. */
  private boolean isStaleResume(Headers headers) {
    String suspend = headers.get(WireNames.RESUMES);
    return suspend != null && statusSerial.compareTo(suspend) > 0;
  }

  /** A late suspend from an invocation that a resume has since replaced must not count. */
  private boolean isCurrent(String invocationId) {
    boolean resumed = openings.size() > (started ? 1 : 0);
    return !resumed
        || invocationId.isEmpty()
        || openings.get(openings.size() - 1).invocationId().equals(invocationId);
  }

  private void setStatus(RunStatus next, LatestVersion message) {
    status = next;
    statusSerial = message.serial();
  }

  /** Returns whether an output belongs to no step, or to its step's latest attempt. */
  boolean isCanonical(Headers headers) {
    Attempt attempt = attempts.get(headers.getOrDefault(WireNames.STEP_ID, ""));
    String startSerial = headers.get(WireNames.STEP_START_SERIAL);
    return attempt == null || startSerial == null || attempt.startSerial().equals(startSerial);
  }

  /** Returns whether an input to this run is left out of its fold. */
  boolean leavesOut(LatestVersion input) {
    LatestVersion first = steering.get(input.header(WireNames.MESSAGE_ID));
    if (first != null && isSameKind(first, input)) {
      return !Objects.equals(first.creator(), input.creator()) && !PendingInputs.isPending(input);
    }
    String stop = ending.get(WireNames.STOPPED_AT);
    return isAnswer(input)
        && (refuses(input) || (stop != null && input.serial().compareTo(stop) > 0));
  }

  private static boolean isSameKind(LatestVersion a, LatestVersion b) {
    return Objects.equals(
        a.extras().codec().get(WireNames.KIND), b.extras().codec().get(WireNames.KIND));
  }

  /** Returns whether a message of this run is an approval or a tool's result, or a piece of one. */
  public boolean isAnswer(LatestVersion message) {
    return WireNames.INPUT.equals(message.name())
        && !steering.containsKey(message.header(WireNames.MESSAGE_ID));
  }

  /** Returns whether an agent refused an answer before any agent had taken it. */
  public boolean refuses(LatestVersion answer) {
    for (Refusal refusal : refusals) {
      if (answer.serial().compareTo(refusal.upTo()) <= 0
          && Objects.equals(answer.creator(), refusal.sender())
          && firstOpeningAfter(answer.serial())
              .filter(opening -> opening.serial().compareTo(refusal.serial()) < 0)
              .isEmpty()) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether the run had been stopped, or had failed, before a serial. */
  public boolean wasCutOffBefore(String serial) {
    return (status == RunStatus.CANCELLED || status == RunStatus.ERROR)
        && ending.getOrDefault(WireNames.STOPPED_AT, statusSerial).compareTo(serial) < 0;
  }

  /** Returns whether the run was ended while it was suspended. */
  public boolean wasStoppedIdle() {
    return stoppedIdle;
  }

  public WriterState writer() {
    return writer;
  }

  /** Returns null if no message of the node counts. */
  public @Nullable String firstSerial() {
    return firstSerial;
  }

  /** Returns a header of the input, of the run's start, or failing that of its first output. */
  public @Nullable String origin(String header) {
    return origin.get(header);
  }

  Headers origin() {
    return origin;
  }

  /** Returns who sent the input, or who asked for the run. */
  public @Nullable String clientId() {
    String named = sender != null ? sender : origin.get(WireNames.RUN_CLIENT_ID);
    return named == null || named.isEmpty() ? null : named;
  }

  /** Counts the agent's messages that changed what a layout reads: the origin, or the ids. */
  int placementChanges() {
    return placementChanges;
  }

  Set<String> messageIds() {
    return messageIds.keySet();
  }

  /** Returns the serial that brought a message; a fork's copies come with the node. */
  String serialOf(String messageId) {
    return messageIds.getOrDefault(messageId, String.valueOf(firstSerial));
  }

  /** Returns who wrote a message: the sender of a steering message, or else {@link #clientId}. */
  @Nullable String clientIdOf(String messageId) {
    LatestVersion steered = steering.get(messageId);
    return steered == null ? clientId() : steered.creator();
  }

  public boolean isStarted() {
    return started;
  }

  public RunStatus status() {
    return status;
  }

  public String statusSerial() {
    return statusSerial;
  }

  public @Nullable TransportException error() {
    return status == RunStatus.ERROR ? errorIn(ending) : null;
  }

  static TransportException errorIn(Headers ending) {
    String code = ending.getOrDefault(WireNames.ERROR_CODE, "");
    return new TransportException(
        code.matches("[0-9]{1,9}") ? Integer.parseInt(code) : TransportException.REPLY_FAILED,
        ending.getOrDefault(WireNames.ERROR_MESSAGE, "The agent reported an error"));
  }

  public List<Opening> openings() {
    return openings;
  }

  public Optional<Opening> firstOpeningAfter(String serial) {
    return openings.stream().filter(opening -> opening.serial().compareTo(serial) > 0).findFirst();
  }

  public Map<String, Attempt> attempts() {
    return attempts;
  }

  public boolean hasAnswered(String steeringId) {
    return answeredSteering.contains(steeringId);
  }

  public List<String> unansweredSteering() {
    return steering.keySet().stream().filter(id -> !answeredSteering.contains(id)).toList();
  }
}
