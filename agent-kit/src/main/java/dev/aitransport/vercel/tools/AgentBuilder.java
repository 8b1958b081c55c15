package dev.aitransport.vercel.tools;

import dev.aitransport.kit.EventMapper;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.kit.internal.ApprovalRules;
import dev.aitransport.kit.internal.DefaultToolLoop;
import dev.aitransport.kit.internal.LoopSettings;
import dev.aitransport.kit.internal.QuestionKeys;
import dev.aitransport.kit.internal.ToolNames;
import dev.aitransport.kit.internal.ToolThreads;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.internal.ApplicationThreads;
import dev.aitransport.spi.internal.Require;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The options that the agents of all frameworks share.
 *
 * @param <B> the framework's builder
 */
public abstract class AgentBuilder<B extends AgentBuilder<B>> {
  private static final int DEFAULT_MAX_ROUNDS = 10;
  private static final Duration DEFAULT_TOOL_TIMEOUT = Duration.ofSeconds(60);

  private final Set<String> needApproval = new LinkedHashSet<>();
  private final List<BiPredicate<ToolCall, TurnContext>> approvalConditions = new ArrayList<>();
  private final Map<String, SecretKey> questionKeys = new LinkedHashMap<>();
  private @Nullable Predicate<URI> allowedDownloads;
  private boolean choosesTools;
  private boolean asksApplication;
  private @Nullable String system;
  private int maxRounds = DEFAULT_MAX_ROUNDS;
  private Duration toolTimeout = DEFAULT_TOOL_TIMEOUT;
  private Function<Throwable, String> toolErrors = failure -> LoopSettings.TOOL_FAILED;
  private Executor toolExecutor = ToolThreads.SHARED;
  private Scheduler scheduler = Scheduler.shared();

  /** Starts with the defaults. The protected members are for adapters. */
  protected AgentBuilder() {}

  /** Sets the system message that goes before every prompt. It is never published. */
  public final B system(String text) {
    Require.that(!text.isBlank(), "The system message is blank; leave system(...) out instead");
    system = text;
    return self();
  }

  /** Makes the run wait for a user's approval before each call of these tools. */
  public final B requireApproval(String... toolNames) {
    needApproval.addAll(List.of(toolNames));
    return self();
  }

  /**
   * Makes the run wait for a user's approval before each call of an agent's tool that meets a
   * condition. A call waits if any condition holds for it or throws.
   */
  public final B requireApprovalIf(BiPredicate<ToolCall, TurnContext> condition) {
    approvalConditions.add(Objects.requireNonNull(condition, "condition"));
    return self();
  }

  /**
   * Lets the agent download a user's link to a file, where the provider would not fetch it itself.
   * By default it downloads nothing, and the model is told only the address.
   *
   * @param allowed asked about each http or https address, those of redirects too
   */
  public final B allowDownloads(Predicate<URI> allowed) {
    allowedDownloads = Objects.requireNonNull(allowed, "allowed");
    return self();
  }

  /**
   * Adds a key for what the framework remembers in place of a question, such as its masked text,
   * and for what only the model gets of a tool's result or a round's reasoning. The first key
   * encrypts, and the others still open what they encrypted. The default is a key that only this
   * process has.
   *
   * @param id names the key on the channel
   * @param key 16, 24 or 32 secret, random bytes for AES-GCM
   */
  public final B questionKey(String id, byte[] key) {
    Require.that(!id.isBlank(), "A question key needs an id");
    Require.that(
        key.length == 16 || key.length == 24 || key.length == 32,
        "The question key '" + id + "' must have 16, 24 or 32 bytes, but has " + key.length);
    Require.that(
        questionKeys.putIfAbsent(id, new SecretKeySpec(key, "AES")) == null,
        "Two question keys are named '" + id + "'");
    return self();
  }

  /** Sets how often the model may be called for one user message. The default is 10. */
  public final B maxRounds(int rounds) {
    maxRounds = Require.positive(rounds, "maxRounds");
    return self();
  }

  /** Sets how long a tool may take before it is interrupted and fails. The default is 60 s. */
  public final B toolTimeout(Duration timeout) {
    toolTimeout = Require.positive(timeout, "toolTimeout");
    return self();
  }

  /**
   * Sets what readers and the model are told when a tool throws. The default says only that it
   * failed, since an exception's text may hold secrets. The mapper gets the whole exception, so it
   * can also report it.
   */
  public final B toolErrors(Function<Throwable, String> mapper) {
    toolErrors = mapper;
    return self();
  }

  /** Sets where tools run. The default is a shared pool of up to 256 daemon threads. */
  public final B toolExecutor(Executor executor) {
    toolExecutor = executor;
    return self();
  }

  /** Sets the clock for tool timeouts; tests pass virtual time. */
  public final B scheduler(Scheduler clock) {
    scheduler = clock;
    return self();
  }

  /** Returns this builder. */
  protected abstract B self();

  /** Returns the system message, if one was set. */
  protected final @Nullable String systemText() {
    return system;
  }

  /** Returns whether any call may need approval. */
  protected final boolean requiresApprovals() {
    return !needApproval.isEmpty() || !approvalConditions.isEmpty();
  }

  /** Says that the application chooses more tools in each turn, which may block. */
  protected final void chooseToolsForEachTurn() {
    choosesTools = true;
  }

  /** Says that each attempt asks the application for something else, which may block. */
  protected final void askApplicationInEachTurn() {
    asksApplication = true;
  }

  /**
   * Checks the tool names against each other, and returns a loop with these options.
   *
   * @param agentTools the names of those that every turn has, as for {@code clientTools}
   */
  protected final <O, M> ToolLoop<O, M> buildLoop(
      EventMapper<O> events,
      MessageMapper<M> messages,
      List<String> agentTools,
      List<String> clientTools,
      PromptWindow<M> window) {
    ToolNames.requireDistinct(agentTools, clientTools);
    for (String name : needApproval) {
      Require.that(
          agentTools.contains(name) || (choosesTools && !clientTools.contains(name)),
          "requireApproval names '" + name + "', but the agent's own tools are " + agentTools);
    }
    boolean mayBlock =
        choosesTools
            || asksApplication
            || !approvalConditions.isEmpty()
            || allowedDownloads != null
            || window.isBounded();
    return new DefaultToolLoop<>(
        new LoopSettings<>(
            events,
            messages,
            new ApprovalRules(needApproval, approvalConditions),
            window,
            allowedDownloads,
            new QuestionKeys(questionKeys),
            maxRounds,
            toolTimeout,
            toolErrors,
            toolExecutor,
            mayBlock ? ApplicationThreads.beside(scheduler) : Runnable::run,
            scheduler));
  }
}
