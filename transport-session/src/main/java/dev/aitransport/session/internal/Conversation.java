package dev.aitransport.session.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.RunRequest;
import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.session.internal.tree.TreeRules;
import dev.aitransport.session.internal.tree.Trust;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.WireNames;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A tree kept in step with a channel. Its monitor guards the tree, and of the application's code
 * only the codec is called while that is held.
 */
public final class Conversation<P, M> {
  private static final int MAX_QUEUED_EVENTS = 1_000;

  private final Channel channel;
  private final SessionSettings settings;
  private final Tree<P, M> tree;
  private final HistoryLoader hydrator;
  private final AppendOverlaps overlaps = new AppendOverlaps();
  private final HookGuard callbacks;
  private final MemoryLimit memory;
  private final ChannelClock clock;
  private final CallLane hookCalls;
  private final CallLane storeCalls;
  private final TurnWire turnWire = new TurnWire();
  private final List<ConversationWatcher> watchers = new CopyOnWriteArrayList<>();
  private final Listeners<TransportException> errors;
  private final Listeners<TransportException> skips;
  private final CompletableFuture<Void> attached = new CompletableFuture<>();
  private @Nullable TransportException stopCause;
  private int undecided;

  /** True while a message is applied as it arrives, unlike one that fills a gap. */
  private boolean arriving;

  public Conversation(
      Channel channel, Codec<?, ?, P, M> codec, SessionSettings settings, Trust trust) {
    this.channel = channel;
    this.settings = settings;
    this.callbacks = new HookGuard(settings, channel.name());
    this.clock = new ChannelClock(settings.scheduler());
    this.hookCalls = new CallLane(settings);
    this.storeCalls = new CallLane(settings);
    this.errors = listeners(MAX_QUEUED_EVENTS);
    this.skips = listeners(MAX_QUEUED_EVENTS);
    if (settings.metrics() != Metrics.NONE) {
      skips.add(settings.metrics()::skipped);
    }
    this.tree =
        new Tree<>(
            new TreeRules<>(
                codec,
                trust,
                settings.onAnswer() == null ? null : this::ask,
                skips::emit,
                channel.name(),
                settings.keepSuspendedRuns()));
    this.memory = new MemoryLimit(this, settings);
    this.hydrator = new HistoryLoader(this, channel, settings);
  }

  /** Returns listeners that run as application code; each may fall this many events behind. */
  public <T> Listeners<T> listeners(int capacity) {
    return new Listeners<>(
        settings.executor(), capacity, thrown -> callbacks.warn("A listener threw", thrown));
  }

  /**
   * Attaches. Add the watchers that must miss nothing first.
   *
   * @param afterFailure runs if the channel fails, and sees that it is closed in the end
   */
  public void connect(Runnable afterFailure) {
    Channel.Listener listener =
        new Channel.Listener() {
          @Override
          public void onMessage(WireMessage message) {
            receive(message);
          }

          @Override
          public void onDiscontinuity() {
            synchronized (Conversation.this) {
              overlaps.forgetLive();
            }
            hydrator.fillGap();
          }

          @Override
          public void onFailure(TransportException cause) {
            errors.emit(cause);
            stop(cause);
            afterFailure.run();
          }
        };
    CompletableFuture<Void> attaching = AttachRetries.begin(channel, listener, settings);
    attached.whenComplete((unused, thrown) -> attaching.cancel(false));
    attaching.whenComplete(
        (unused, thrown) -> {
          if (thrown == null) {
            attached.complete(null);
          } else if (stopCause() == null) {
            listener.onFailure(
                Failures.of(thrown, TransportException.SUBSCRIPTION_FAILED, "Attaching"));
          }
        });
  }

  private synchronized void receive(WireMessage message) {
    tellReceived(message);
    if (hydrator.holdsBack(message)) {
      return;
    }
    arriving = true;
    boolean changed = apply(overlaps.trim(message), true);
    arriving = false;
    if (changed) {
      changed();
    }
  }

  /** Applies live messages that were kept back, in the given order. */
  synchronized void applyHeldBack(List<WireMessage> messages) {
    for (WireMessage message : messages) {
      tellReceived(message);
      apply(overlaps.trim(message), true);
    }
    changed();
  }

  /** Applies messages from history or a store, in the given order. */
  synchronized void applyAll(List<WireMessage> messages, boolean live) {
    for (WireMessage message : messages) {
      tellReceived(message);
      overlaps.sawInHistory(message);
      apply(message, live);
    }
    changed();
  }

  private void tellReceived(WireMessage message) {
    for (ConversationWatcher watcher : watchers) {
      watcher.received(message);
    }
  }

  /** Returns whether more changed than the text of a stream. */
  private boolean apply(WireMessage message, boolean live) {
    if (stopCause != null) {
      return false;
    }
    if (!TurnWire.isUsedBy(message)) {
      return applyCurrent(message, live);
    }
    boolean changed = false;
    for (WireMessage translated : turnWire.translate(message)) {
      changed |= applyCurrent(translated, live);
    }
    return changed;
  }

  private boolean applyCurrent(WireMessage message, boolean live) {
    if (WireNames.CANCEL.equals(message.name())) {
      watchers.forEach(watcher -> watcher.cancelSeen(message));
      return true;
    }
    if (WireNames.PROBE.equals(message.name())) {
      watchers.forEach(watcher -> watcher.probeSeen(message));
      return false;
    }
    String edited =
        live && WireNames.INPUT.equals(message.name())
            ? message.extras().transport().get(WireNames.FORK_OF)
            : null;
    if (edited != null && !tree.hasInput(message)) {
      watchers.forEach(watcher -> watcher.beforeEdit(edited));
    }
    long before = tree.revision();
    Tree.Applied applied = tree.apply(message);
    if (applied != null) {
      if (arriving && !WireNames.INPUT.equals(message.name())) {
        clock.sawLive(message.version().timestamp());
      }
      for (ConversationWatcher watcher : watchers) {
        watcher.delivered(applied.node(), applied.delivery(), live);
        watcher.grew(applied.node());
      }
    }
    memory.enforce();
    return tree.revision() != before;
  }

  /** Tells the watchers of a change to the tree. The caller holds the lock. */
  public void changed() {
    askAboutAnswers();
    watchers.forEach(ConversationWatcher::changed);
  }

  /** Has the application's hook decide off the lock; the input is ignored until it has. */
  private void ask(RunRequest request, Consumer<Boolean> verdict) {
    undecided++;
    allows("onAnswer", requireNonNull(settings.onAnswer()), request)
        .thenAcceptAsync(
            allowed -> {
              synchronized (this) {
                undecided--;
                verdict.accept(allowed);
                tree.touch();
                changed();
              }
            },
            settings.scheduler());
  }

  /** Asks one of the application's rules, after those asked before. One that fails has refused. */
  public CompletableFuture<Boolean> allows(
      String hook, Predicate<RunRequest> rule, RunRequest request) {
    return hookCalls
        .call(
            () -> CompletableFuture.completedFuture(rule.test(request)),
            TransportException.CALLBACK_FAILED,
            "The " + hook + " hook")
        .exceptionally(
            thrown -> {
              callbacks.warn("The " + hook + " hook failed, so the request is refused", thrown);
              return false;
            });
  }

  /**
   * Returns whether the application has ruled on every answer so far. The caller holds the lock.
   */
  public boolean isDecided() {
    askAboutAnswers();
    return undecided == 0;
  }

  /** Laying the tree out meets every answer, and so puts any new one to the hook. */
  private void askAboutAnswers() {
    if (settings.onAnswer() != null) {
      tree.layout();
    }
  }

  /**
   * Gives the condition's first value that is not null, off the lock. The condition runs under the
   * lock after every change, and may throw to fail the wait.
   *
   * @param atTimeout gives the failure, or null to wait as long again
   */
  public synchronized <T> CompletableFuture<T> await(
      ConditionWait.Condition<T> condition,
      Duration timeout,
      ConditionWait.Condition<TransportException> atTimeout) {
    return stopCause != null
        ? CompletableFuture.failedFuture(stopCause)
        : new ConditionWait<>(this, condition, timeout, atTimeout).start();
  }

  public synchronized void watch(ConversationWatcher watcher) {
    if (stopCause == null) {
      watchers.add(watcher);
    } else {
      watcher.stopped(stopCause);
    }
  }

  public void unwatch(ConversationWatcher watcher) {
    watchers.remove(watcher);
  }

  /** Fails everything that waits, and releases the channel. */
  public void close() {
    stop(closed());
    channel.close();
  }

  /** Leaves the channel open, so that a run can still say why it ended. */
  private void stop(TransportException cause) {
    synchronized (this) {
      if (stopCause != null) {
        return;
      }
      stopCause = cause;
      watchers.forEach(watcher -> watcher.stopped(cause));
      watchers.clear();
      hydrator.stop();
      memory.close();
    }
    attached.completeExceptionally(cause);
  }

  public synchronized @Nullable TransportException stopCause() {
    return stopCause;
  }

  public static TransportException closed() {
    return new TransportException(
        TransportException.CLOSED, "The session is closed; open a new one");
  }

  /** Completes once attached, and fails if the conversation has stopped. */
  public CompletableFuture<Void> attached() {
    TransportException cause = stopCause();
    return cause == null ? attached : CompletableFuture.failedFuture(cause);
  }

  /** Returns whether the channel failed before it was attached. */
  public boolean failedToAttach() {
    TransportException cause = stopCause();
    return cause != null
        && cause.code() != TransportException.CLOSED
        && (!attached.isDone() || attached.isCompletedExceptionally());
  }

  public synchronized boolean hasForgotten() {
    return tree.hasForgotten();
  }

  public Tree<P, M> tree() {
    return tree;
  }

  public HistoryLoader history() {
    return hydrator;
  }

  public HookGuard callbacks() {
    return callbacks;
  }

  public MemoryLimit memory() {
    return memory;
  }

  public ChannelClock clock() {
    return clock;
  }

  /** Keeps the store's calls in order, so that an older save cannot overwrite a newer one. */
  public CallLane storeCalls() {
    return storeCalls;
  }

  void skipped(TransportException cause) {
    skips.emit(cause);
  }

  public Listeners<TransportException> errors() {
    return errors;
  }

  public Channel channel() {
    return channel;
  }

  public SessionSettings settings() {
    return settings;
  }
}
