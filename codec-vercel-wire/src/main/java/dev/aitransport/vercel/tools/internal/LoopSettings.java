package dev.aitransport.vercel.tools.internal;

import dev.aitransport.spi.Scheduler;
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

  private static final System.Logger LOG = System.getLogger(ToolLoop.class.getName());

  /** Logs only the type of a failure, since its text may quote the conversation. */
  public String describe(Throwable failure) {
    LOG.log(System.Logger.Level.WARNING, "A tool failed with {0}", failure.getClass().getName());
    try {
      String text = toolErrors.apply(failure);
      return text == null || text.isBlank() ? TOOL_FAILED : text;
    } catch (RuntimeException thrown) {
      LOG.log(System.Logger.Level.WARNING, "toolErrors threw {0}", thrown.getClass().getName());
      return TOOL_FAILED;
    }
  }
}
