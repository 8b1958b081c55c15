package dev.aitransport.session;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.internal.ApplicationExecutor;
import dev.aitransport.session.internal.MemoryBudget;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Require;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Settings for agents and sessions. Each kind of session ignores those meant for the other. */
public final class SessionOptions {
  private static final SessionOptions DEFAULTS = builder().build();

  static {
    SessionSettings.readOptionsWith(options -> options.settings);
  }

  private final SessionSettings settings;
  private final @Nullable Scheduler chosenScheduler;
  private final @Nullable Executor chosenExecutor;

  private SessionOptions(Builder builder, SessionSettings settings) {
    this.settings = settings;
    this.chosenScheduler = builder.scheduler;
    this.chosenExecutor = builder.executor;
  }

  /** Returns the defaults, which {@link Builder} describes. */
  public static SessionOptions defaults() {
    return DEFAULTS;
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns a builder that starts from these options, and shares their {@code maxTotalBytes}. */
  public Builder toBuilder() {
    return new Builder(this);
  }

  /** Collects settings. Hooks may block, and one that throws or does not answer has refused. */
  public static final class Builder {
    private EncoderOptions encoder = EncoderOptions.defaults();
    private Duration inputTimeout = Duration.ofSeconds(30);
    private Duration stallTimeout = Duration.ofMinutes(5);
    private Duration idleTimeout = Duration.ofSeconds(30);
    private int pageSize = 100;
    private long maxConversationBytes = 256L << 20;
    private Supplier<MemoryBudget> budget = () -> MemoryBudget.PROCESS;
    private int maxInvocations = 10_000;
    private boolean keepUnfinishedRuns;
    private boolean keepSuspendedRuns;
    private boolean endDeadRuns = true;
    private boolean failUnconfirmedRuns = true;
    private boolean keepAskersReplies = true;
    private boolean keepUnidentifiedReplies;
    private @Nullable Scheduler scheduler;
    private @Nullable Executor executor;
    private @Nullable BiConsumer<String, Throwable> onFailure;
    private @Nullable Set<String> agentClientIds;
    private @Nullable Predicate<RunRequest> onCancel;
    private @Nullable Predicate<RunRequest> onAnswer;
    private @Nullable Function<Throwable, String> errorMapper;
    private @Nullable ConversationStore store;
    private @Nullable Invoker invoker;

    private Builder() {}

    private Builder(SessionOptions options) {
      SessionSettings from = options.settings;
      encoder = from.encoder();
      inputTimeout = from.inputTimeout();
      stallTimeout = from.stallTimeout();
      idleTimeout = from.idleTimeout();
      pageSize = from.pageSize();
      maxConversationBytes = from.maxConversationBytes();
      budget = from::budget;
      maxInvocations = from.maxInvocations();
      keepUnfinishedRuns = from.keepUnfinishedRuns();
      keepSuspendedRuns = from.keepSuspendedRuns();
      endDeadRuns = from.endDeadRuns();
      failUnconfirmedRuns = from.failUnconfirmedRuns();
      keepAskersReplies = from.keepAskersReplies();
      keepUnidentifiedReplies = from.keepUnidentifiedReplies();
      scheduler = options.chosenScheduler;
      executor = options.chosenExecutor;
      onFailure = from.onFailure();
      agentClientIds = from.agentClientIds();
      onCancel = from.onCancel();
      onAnswer = from.onAnswer();
      errorMapper = from.errorMapper();
      store = from.store();
      invoker = from.invoker();
    }

    /** Sets how a client tells the agent of an input. By default the application does that. */
    public Builder invoker(Invoker value) {
      invoker = value;
      return this;
    }

    /**
     * Names the only clients that may speak as the agent; an agent always trusts its own id too. By
     * default anyone's replies are shown, but an agent resumes only runs written under its own id.
     */
    public Builder agentClientIds(String... clientIds) {
      agentClientIds = Set.copyOf(List.of(clientIds));
      return this;
    }

    /**
     * Sets whether prompts keep a reply whose publisher also asks questions in the conversation,
     * and is neither this agent nor in {@link #agentClientIds}. By default they do, so a user can
     * put words in the assistant's mouth. Replies without a client id are not affected.
     */
    public Builder keepAskersReplies(boolean keep) {
      keepAskersReplies = keep;
      return this;
    }

    /**
     * Sets whether replies without a client id, as old servers wrote them, are shown and put in
     * prompts although {@link #agentClientIds} is set. By default they are not. Keep them only if
     * every token that users get names a client id. Such a run is never resumed.
     */
    public Builder keepUnidentifiedReplies(boolean keep) {
      keepUnidentifiedReplies = keep;
      return this;
    }

    /** Sets who may cancel a run. By default anyone who can publish on the channel may. */
    public Builder onCancel(Predicate<RunRequest> allow) {
      onCancel = allow;
      return this;
    }

    /**
     * Sets who may approve or answer a run's tool calls, or steer it. By default anyone who can
     * publish on the channel may. Give readers the same hook to hide what the agent ignores.
     */
    public Builder onAnswer(Predicate<RunRequest> allow) {
      onAnswer = allow;
      return this;
    }

    /**
     * Sets what readers are told when a run fails. By default they get the message of a {@link
     * TransportException}, and a fixed sentence for anything else.
     */
    public Builder errorMapper(Function<Throwable, String> mapper) {
      errorMapper = mapper;
      return this;
    }

    /**
     * Sets who is given each failure that is logged: what failed and where, and the whole
     * exception. The log leaves out exceptions' text, which may quote a message or a key.
     */
    public Builder onFailure(BiConsumer<String, Throwable> hook) {
      onFailure = hook;
      return this;
    }

    /** Sets where conversations are kept beyond the channel's history. By default, nowhere. */
    public Builder store(ConversationStore value) {
      store = value;
      return this;
    }

    /**
     * Sets whether prompts keep earlier runs that failed or were cancelled. By default such a run
     * and its question are left out, unless it called a tool.
     */
    public Builder keepUnfinishedRuns(boolean keep) {
      keepUnfinishedRuns = keep;
      return this;
    }

    /**
     * Sets whether a suspended run can still be answered after a Stop, a newer question, an edit or
     * a regenerate, as in release 0.1.0. By default it cannot. Set it on agents and readers alike.
     */
    public Builder keepSuspendedRuns(boolean keep) {
      keepSuspendedRuns = keep;
      return this;
    }

    /**
     * Sets whether agents end, and readers show as failed, the runs of agents that have died. By
     * default they do. Without it such a run stays active until the application adopts or ends it.
     */
    public Builder endDeadRuns(boolean end) {
      endDeadRuns = end;
      return this;
    }

    /**
     * Sets whether a run that is ended or suspended by hand fails while one of its steps is not all
     * on the channel. By default it does, unless that step has been piped again.
     */
    public Builder failUnconfirmedRuns(boolean fail) {
      failUnconfirmedRuns = fail;
      return this;
    }

    /** Sets the listener for measurements. */
    public Builder metrics(Metrics value) {
      encoder = encoder.withMetrics(value);
      return this;
    }

    /** Sets the source of time and threads. Without an {@link #executor}, all code runs on it. */
    public Builder scheduler(Scheduler value) {
      encoder = encoder.withScheduler(value);
      scheduler = value;
      return this;
    }

    /**
     * Sets where responders, stores, hooks, listeners and the callbacks of futures run. By default
     * that is a shared pool which grows while its threads block, or on Java 24 and later virtual
     * threads.
     */
    public Builder executor(Executor value) {
      executor = requireNonNull(value, "executor");
      return this;
    }

    /** Sets the least time between two appends to a stream. The default is 40 ms; 0 is allowed. */
    public Builder appendInterval(Duration value) {
      encoder = encoder.withAppendInterval(value);
      return this;
    }

    /** Sets how long a write, an attach or a fetch is tried. The default is 30 seconds. */
    public Builder writeTimeout(Duration value) {
      encoder = encoder.withWriteTimeout(value);
      return this;
    }

    /** Sets {@linkplain EncoderOptions#withIdWindow how long} the channel recognises a repeat. */
    public Builder idWindow(Duration value) {
      encoder = encoder.withIdWindow(value);
      return this;
    }

    /**
     * Sets how long an agent waits for an input, and a client for its run. The default is 30
     * seconds.
     */
    public Builder inputTimeout(Duration value) {
      inputTimeout = Require.positive(value, "inputTimeout");
      return this;
    }

    /**
     * Sets how long a reply may produce nothing before its agent fails it, and how long a run may
     * be silent before its agent is taken for dead. The default is 5 minutes.
     */
    public Builder stallTimeout(Duration value) {
      stallTimeout = Require.positive(value, "stallTimeout");
      return this;
    }

    /** Sets how long an {@link Agent} keeps an unused channel open. The default is 30 seconds. */
    public Builder idleTimeout(Duration value) {
      idleTimeout = Require.notNegative(value, "idleTimeout");
      return this;
    }

    /** Sets how many invocations an {@link Agent} takes at once. The default is 10,000. */
    public Builder maxInvocations(int value) {
      maxInvocations = Require.positive(value, "maxInvocations");
      return this;
    }

    /** Sets how many channel messages a page of history holds, up to 1,000. The default is 100. */
    public Builder pageSize(int value) {
      Require.that(value >= 1 && value <= 1000, "pageSize must be from 1 to 1000, but is " + value);
      pageSize = value;
      return this;
    }

    /**
     * Sets how much heap one conversation may take, as estimated for its parsed messages, before
     * its session forgets the oldest. The default is 256 MiB.
     */
    public Builder maxConversationBytes(long value) {
      Require.that(value > 0, "maxConversationBytes must be positive, but is " + value);
      maxConversationBytes = value;
      return this;
    }

    /**
     * Sets how much heap the conversations of all sessions with these options may take together.
     * Past it, idle ones are closed and then the largest forget their oldest messages. By default
     * the process's sessions share a quarter of the maximum heap.
     */
    public Builder maxTotalBytes(long value) {
      Require.that(value > 0, "maxTotalBytes must be positive, but is " + value);
      budget = () -> new MemoryBudget(value);
      return this;
    }

    /** Returns the options. */
    public SessionOptions build() {
      return new SessionOptions(
          this,
          new SessionSettings(
              encoder,
              ApplicationExecutor.of(executor, scheduler),
              inputTimeout,
              stallTimeout,
              idleTimeout,
              pageSize,
              maxConversationBytes,
              budget.get(),
              maxInvocations,
              keepUnfinishedRuns,
              keepSuspendedRuns,
              endDeadRuns,
              failUnconfirmedRuns,
              keepAskersReplies,
              keepUnidentifiedReplies,
              agentClientIds,
              new AtomicBoolean(),
              onCancel,
              onAnswer,
              errorMapper,
              onFailure,
              store,
              invoker));
    }
  }
}
