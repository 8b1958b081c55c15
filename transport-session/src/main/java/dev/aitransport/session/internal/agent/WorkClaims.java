package dev.aitransport.session.internal.agent;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.tree.DecidingAnswer;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeLinks;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.OpenRuns;
import dev.aitransport.spi.internal.RunClaims;
import dev.aitransport.spi.internal.RunIdentity;
import dev.aitransport.spi.internal.Utf8;
import dev.aitransport.spi.internal.WireNames;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Marks work as started before it starts. The mark is outside any step, so a retry does not hide
 * it, and of two writers' marks the channel's order picks one.
 */
final class WorkClaims<P, M> implements RunClaims, OpenRuns.Prompter {
  private static final int LONGEST_PLAIN_KEY = 80;

  private final Conversation<P, M> conversation;
  private final RunLease lease;
  private final String runId;
  private final BooleanSupplier isStopped;
  private final Map<String, JsonNode> outcomes = new ConcurrentHashMap<>(0);
  private final RunCallers callers;
  private volatile RunIdentity identity;
  private volatile boolean retriesSteps = true;
  private volatile boolean claimExpected;
  private volatile boolean claimed;
  // The conversation's lock guards these.
  private @Nullable String ticket;
  private boolean closed;

  WorkClaims(
      Conversation<P, M> conversation,
      RunLease lease,
      RunCallers callers,
      BooleanSupplier isStopped) {
    this.conversation = conversation;
    this.lease = lease;
    this.callers = callers;
    this.identity = callers.asker();
    this.runId = identity.runId();
    this.isStopped = isStopped;
  }

  @Override
  public RunIdentity identity() {
    return identity;
  }

  @Override
  public String ticket() {
    claimExpected = true;
    return open();
  }

  @Override
  public boolean mayReplaceOutcomeOf(String key) {
    Node<P, M> run = retriesSteps ? conversation.tree().run(runId) : null;
    String claim = run == null ? null : run.facts().writer().claimOf(onWire(key));
    return run != null && claim != null && run.facts().firstOpeningAfter(claim).isEmpty();
  }

  /** Says that a responder answers, in this context. Each of its replies gets a new step. */
  void answeredByResponder(UnaryOperator<Runnable> context) {
    callers.invokedIn(context);
    identity = callers.asker();
    retriesSteps = false;
  }

  /** Returns whether a prompt had an approved call that no tool loop then tried to run. */
  boolean wasIgnored() {
    return claimExpected && !claimed;
  }

  static TransportException ignored() {
    return new TransportException(
        TransportException.INVALID_ARGUMENT,
        "An approved call was not run by the tool loop. A responder that changes the prompt must"
            + " keep the attributes or metadata of its assistant messages");
  }

  /** Returns what leads a tool loop from a prompt to this object, until {@link #close}. */
  String open() {
    synchronized (conversation) {
      if (ticket == null) {
        ticket = OpenRuns.open(runId, this);
      }
      if (closed) {
        OpenRuns.close(ticket);
      }
      return ticket;
    }
  }

  void close() {
    synchronized (conversation) {
      closed = true;
      if (ticket != null) {
        OpenRuns.close(ticket);
      }
    }
  }

  @Override
  public RunIdentity approverOf(Predicate<List<?>> isApproved) {
    LatestVersion approval;
    synchronized (conversation) {
      Node<P, M> run = RunContext.requireWhole(conversation.tree(), runId).node();
      approval = DecidingAnswer.in(run, isApproved);
    }
    return approval == null ? callers.nobody() : callers.approver(approval.creator());
  }

  @Override
  public Map<String, JsonNode> outcomes() {
    return outcomes;
  }

  @Override
  public CompletableFuture<Set<String>> claim(Set<String> keys) {
    claimed = true;
    return conversation.settings().handOver(Futures.attempt(() -> mark(keys)));
  }

  private CompletableFuture<Set<String>> mark(Set<String> keys) {
    Set<String> free = withFirstClaim(keys, null);
    if (free.isEmpty()) {
      return CompletableFuture.completedFuture(free);
    }
    JsonNode written = Json.MAPPER.valueToTree(free.stream().map(this::onWire).sorted().toList());
    return lease
        .note(WireNames.STARTED, Headers.EMPTY.withJson(WireNames.CLAIMED, written))
        .thenCompose(serials -> StepWriter.echoOf(conversation, serials))
        .thenCompose(serial -> save().thenApply(saved -> withFirstClaim(free, serial)));
  }

  /** History expires, and the store would then show the work as still to do. */
  private CompletableFuture<Void> save() {
    return RunSaver.save(conversation, runId)
        .exceptionally(
            thrown -> {
              throw new TransportException(
                  TransportException.REPLY_FAILED,
                  "The tool was not run, because the conversation could not be saved; ask again",
                  Failures.unwrap(thrown));
            });
  }

  /** Returns the keys whose first claim has this serial, or with null those that have none. */
  private Set<String> withFirstClaim(Set<String> keys, @Nullable String serial) {
    if (isStopped.getAsBoolean()) {
      throw new TransportException(TransportException.CANCELLED, "The run has been stopped");
    }
    synchronized (conversation) {
      lease.requireHeld();
      List<NodeLinks<P, M>> runs =
          RunContext.requireWhole(conversation.tree(), runId).withOriginals();
      return keys.stream()
          .filter(key -> Objects.equals(firstClaim(runs, onWire(key)), serial))
          .collect(Collectors.toSet());
    }
  }

  private @Nullable String firstClaim(List<NodeLinks<P, M>> runs, String key) {
    return runs.stream()
        .map(run -> run.node().facts().writer().claimOf(key))
        .filter(Objects::nonNull)
        .min(Comparator.naturalOrder())
        .orElse(null);
  }

  private String onWire(String key) {
    boolean plain = key.length() <= LONGEST_PLAIN_KEY && Utf8.wellFormed(key).equals(key);
    return plain ? key : DerivedIds.of(conversation, "claim", key);
  }
}
