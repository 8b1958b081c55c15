package dev.aitransport.kit.internal;

import dev.aitransport.kit.EventMapper;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.internal.FailureLog;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What one agent's replies have in common.
 *
 * @param hookThreads where the application's rules are asked; the calling thread if it has none
 */
public record LoopSettings<O, M>(
    EventMapper<O> events,
    MessageMapper<M> messages,
    ApprovalRules approvals,
    PromptWindow<M> window,
    @Nullable Predicate<URI> allowedDownloads,
    QuestionKeys questionKeys,
    int maxRounds,
    Duration toolTimeout,
    Function<Throwable, String> toolErrors,
    Executor toolExecutor,
    Executor hookThreads,
    Scheduler scheduler) {
  public static final String TOOL_FAILED = "The tool failed.";

  static final System.Logger LOG = System.getLogger(ToolLoop.class.getName());

  /** Logs a tool's failure, and returns what may be published about it. */
  String describe(String tool, Throwable failure) {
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
