package dev.aitransport.kit;

import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The tools of one reply. The loop asks anew in each round, so they may change between rounds. */
public interface Toolbox {
  /** Returns the names of the tools that run on the agent. */
  List<String> agentTools();

  /** Returns the names of the tools that a client runs. */
  default List<String> clientTools() {
    return List.of();
  }

  /**
   * Runs one of the agent's tools, with arguments that are a JSON object. It may block, and is
   * interrupted on a cancel or a timeout.
   *
   * @return the result, or a {@link ToolResult#failure} that tells the model of its own mistake
   * @throws Exception the application's own, whose text stays private by default, or a {@link
   *     ToolFailure}
   */
  ToolResult run(ToolCall call) throws Exception;

  /** Returns whether a round's calls run one after another, and not side by side. */
  default boolean oneAtATime() {
    return false;
  }

  /** Returns where the framework wants its tools to run, or null for the builder's choice. */
  default @Nullable Executor executor() {
    return null;
  }

  /** Returns whether a round's results are the answer, so that the model is not called again. */
  default boolean endsReply(List<ToolResult> results) {
    return false;
  }
}
