package dev.aitransport.vercel.tools.internal;

import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.internal.FailureLog;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** What one agent's replies have in common. */
public record LoopSettings<O, M>(
    EventMapper<O> events,
    MessageMapper<M> messages,
    Set<String> agentTools,
    Set<String> clientTools,
    Set<String> needApproval,
    int maxRounds,
    Duration toolTimeout,
    Function<Throwable, String> toolErrors,
    Executor toolExecutor,
    Scheduler scheduler) {
  public static final String TOOL_FAILED = "The tool failed.";

  static final System.Logger LOG = System.getLogger(ToolLoop.class.getName());

  /** Logs a tool's failure, and returns what may be published about it. */
  public String describe(String tool, Throwable failure) {
    FailureLog.warn(LOG, "The tool " + tool + " failed", failure);
    try {
      String text = toolErrors.apply(failure);
      return text == null || text.isBlank() ? TOOL_FAILED : text;
    } catch (RuntimeException thrown) {
      FailureLog.warn(LOG, "toolErrors threw", thrown);
      return TOOL_FAILED;
    }
  }
}
