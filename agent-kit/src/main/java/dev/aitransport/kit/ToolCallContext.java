package dev.aitransport.kit;

import dev.aitransport.kit.internal.RunningTool;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What a tool can know and do while it runs. Take it with {@link #current} on the tool's thread;
 * after that any thread may use it. Reports made once the call is over are dropped.
 */
public interface ToolCallContext {
  /**
   * Returns the context of the tool that this thread is running.
   *
   * @throws dev.aitransport.spi.TransportException if an agent is running no tool on this thread
   */
  static ToolCallContext current() {
    return RunningTool.current();
  }

  /** Returns the call, under the id that readers know it by. */
  ToolCall call();

  /** Returns the conversation and the caller. */
  TurnContext turn();

  /** Returns whether the reply was stopped or the tool ran out of time. */
  boolean isCancelled();

  /** Completes when {@link #isCancelled} becomes true. */
  CompletableFuture<Void> cancelled();

  /**
   * Shows readers a preliminary output, which the result replaces and the model never gets. Of
   * reports that come faster than ten a second, the latest is shown.
   *
   * @param output anything that Jackson can write; dates and times become ISO text
   */
  void progress(Object output);

  /**
   * Adds a data part to the reply, for readers only.
   *
   * @param name the part's type without {@code data-}
   * @param id replaces the part with this name and id, at most ten times a second; null to add one
   * @param value anything that Jackson can write; dates and times become ISO text
   */
  void data(String name, @Nullable String id, Object value);
}
