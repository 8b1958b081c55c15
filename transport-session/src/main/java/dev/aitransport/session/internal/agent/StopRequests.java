package dev.aitransport.session.internal.agent;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.RunRequest;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.ConversationWatcher;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The cancels on a channel, live and from history, and what the application said of each. The
 * conversation's lock guards it.
 */
final class StopRequests implements ConversationWatcher {
  private static final int MAX_UNMATCHED = 200;

  /** History comes newest first, so a cancel's run may be yet to come. */
  private static final int MAX_WHILE_LOADING = 10_000;

  private static final int MAX_ID_LENGTH = 256;

  /** Who asks to stop what. */
  private record Subject(
      @Nullable String sender,
      @Nullable String runId,
      @Nullable String inputId,
      @Nullable String clientId,
      boolean all) {}

  /** One cancel. */
  static final class Request {
    final String serial;
    final long millis;
    private final @Nullable String eventId;
    private final Subject subject;
    private final Map<String, Boolean> allowedByRun = new HashMap<>(0);

    private Request(WireMessage cancel) {
      Headers headers = cancel.extras().transport();
      serial = cancel.serial();
      millis = cancel.timestamp();
      eventId = idIn(headers, WireNames.EVENT_ID);
      subject =
          new Subject(
              cancel.clientId(),
              idIn(headers, WireNames.RUN_ID),
              idIn(headers, WireNames.INPUT_MESSAGE_ID),
              idIn(headers, WireNames.CANCEL_CLIENT_ID),
              headers.isTrue(WireNames.CANCEL_ALL));
    }

    private static @Nullable String idIn(Headers headers, String name) {
      String id = headers.get(name);
      return id == null || id.length() <= MAX_ID_LENGTH ? id : id.substring(0, MAX_ID_LENGTH);
    }

    @Nullable String runId() {
      return subject.runId();
    }

    private boolean names(StopTarget run) {
      if (subject.all() || (run.owner() != null && run.owner().equals(subject.clientId()))) {
        return true;
      }
      return subject.runId() != null
          ? run.runIds().contains(subject.runId())
          : subject.inputId() != null && run.inputIds().contains(subject.inputId());
    }
  }

  /**
   * Whether a run is to stop.
   *
   * @param allowed the first cancel that counts, if there is one
   * @param pending whether the application has yet to rule on one before that
   */
  record Ruling(@Nullable Request allowed, boolean pending) {
    static final Ruling NONE = new Ruling(null, false);
  }

  private final Conversation<?, ?> conversation;
  private final NavigableMap<String, Request> bySerial = new TreeMap<>();
  private final Map<RunRequest, Set<Request>> awaitingHook = new HashMap<>();
  private int keptAtLastPruning;
  private long revision;

  StopRequests(Conversation<?, ?> conversation) {
    this.conversation = conversation;
  }

  @Override
  public void cancelSeen(WireMessage cancel) {
    if (bySerial.putIfAbsent(cancel.serial(), new Request(cancel)) != null) {
      return;
    }
    revision++;
    int room = conversation.history().hasOlder() ? MAX_WHILE_LOADING : MAX_UNMATCHED;
    if (bySerial.size() > keptAtLastPruning + 2 * room) {
      prune(room);
    }
  }

  /** A flood of cancels must not push out one that a run has still to obey. */
  private void prune(int room) {
    Set<Subject> kept = new HashSet<>();
    int position = 0;
    for (var newestFirst = bySerial.descendingMap().values().iterator(); newestFirst.hasNext(); ) {
      Subject subject = newestFirst.next().subject;
      if (position++ >= room && !(namesUnendedRun(subject) && kept.add(essenceOf(subject)))) {
        newestFirst.remove();
      }
    }
    keptAtLastPruning = kept.size();
  }

  private static Subject essenceOf(Subject subject) {
    String inputId = subject.runId() == null ? subject.inputId() : null;
    return new Subject(subject.sender(), subject.runId(), inputId, null, false);
  }

  private boolean namesUnendedRun(Subject subject) {
    Node<?, ?> run =
        subject.runId() != null
            ? conversation.tree().run(subject.runId())
            : conversation.tree().runStartedFor(String.valueOf(subject.inputId()));
    return run != null && !run.facts().status().isEnded();
  }

  /** Returns a number that changes with each cancel and each ruling. */
  long revision() {
    return revision;
  }

  boolean isEmpty() {
    return bySerial.isEmpty();
  }

  @Nullable Request byEvent(String eventId) {
    return bySerial.values().stream()
        .filter(request -> eventId.equals(request.eventId))
        .findFirst()
        .orElse(null);
  }

  /** Puts any new cancel of the run to the application; the conversation changes when it rules. */
  Ruling rulingOn(StopTarget run) {
    Predicate<RunRequest> rule = conversation.settings().onCancel();
    boolean pending = false;
    for (Request request : bySerial.tailMap(run.since(), true).values()) {
      if (!request.names(run)) {
        continue;
      }
      Boolean allowed = rule == null ? Boolean.TRUE : request.allowedByRun.get(run.runId());
      if (allowed == null) {
        ask(requireNonNull(rule), request, run);
        pending = true;
      } else if (allowed) {
        return new Ruling(request, pending);
      }
    }
    return new Ruling(null, pending);
  }

  /** Cancels that would put the same question share one answer. */
  private void ask(Predicate<RunRequest> rule, Request request, StopTarget run) {
    RunRequest question =
        new RunRequest(
            conversation.channel().name(),
            run.runId(),
            run.owner(),
            request.subject.sender(),
            "cancel");
    Set<Request> waiting = awaitingHook.computeIfAbsent(question, unused -> new HashSet<>());
    if (!waiting.add(request) || waiting.size() > 1) {
      return;
    }
    conversation
        .allows("onCancel", rule, question)
        .thenAcceptAsync(
            allowed -> {
              synchronized (conversation) {
                awaitingHook.remove(question);
                waiting.forEach(one -> one.allowedByRun.put(run.runId(), allowed));
                revision++;
                conversation.changed();
              }
            },
            conversation.settings().scheduler());
  }
}
