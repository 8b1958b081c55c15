package dev.aitransport.vercel.tools;

import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.vercel.tools.internal.EventMapper;
import dev.aitransport.vercel.tools.internal.LoopSettings;
import dev.aitransport.vercel.tools.internal.MessageMapper;
import dev.aitransport.vercel.tools.internal.ToolLoop;
import dev.aitransport.vercel.tools.internal.ToolThreads;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.Stream;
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
  private @Nullable String system;
  private int maxRounds = DEFAULT_MAX_ROUNDS;
  private Duration toolTimeout = DEFAULT_TOOL_TIMEOUT;
  private Function<Throwable, String> toolErrors = failure -> LoopSettings.TOOL_FAILED;
  private Executor toolExecutor = ToolThreads.SHARED;
  private Scheduler scheduler = Scheduler.shared();

  /** For this library's adapters only, as are all protected members. */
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

  /** Checks the tool names against each other, and returns a loop with these options. */
  protected final <O, M> ToolLoop<O, M> buildLoop(
      EventMapper<O> events,
      MessageMapper<M> messages,
      List<String> agentTools,
      List<String> clientTools) {
    Set<String> names = new HashSet<>();
    Stream.concat(agentTools.stream(), clientTools.stream())
        .forEach(name -> Require.that(names.add(name), "Two tools are named '" + name + "'"));
    for (String name : needApproval) {
      Require.that(
          agentTools.contains(name),
          "requireApproval names '" + name + "', but the agent's own tools are " + agentTools);
    }
    return new ToolLoop<>(
        new LoopSettings<>(
            events,
            messages,
            Set.copyOf(agentTools),
            Set.copyOf(clientTools),
            Set.copyOf(needApproval),
            maxRounds,
            toolTimeout,
            toolErrors,
            toolExecutor,
            scheduler));
  }
}
