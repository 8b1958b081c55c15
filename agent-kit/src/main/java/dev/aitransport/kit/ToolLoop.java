package dev.aitransport.kit;

import dev.aitransport.spi.internal.ApplicationThreads;
import dev.aitransport.vercel.tools.AgentBuilder;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Calls a model, runs the tools it asks for, and calls it again, until it answers or must wait for
 * a client. It keeps no state between replies: a suspended run resumes from its prompt alone. Get
 * one from {@link AgentBuilder#buildLoop}; do not implement it.
 *
 * @param <O> the framework's event type
 * @param <M> the framework's message type
 */
public interface ToolLoop<O, M> {
  /** Returns threads for work that may block, such as application code or a blocking client. */
  static Executor blockingThreads() {
    return ApplicationThreads.SHARED;
  }

  /**
   * Returns the reply to a prompt. Each subscription is one attempt at it.
   *
   * @param prompt a turn's messages; no other prompt can resume a call
   * @param model called for each attempt, where it may block if tools are chosen for each turn. Its
   *     streams are single rounds, unless its framework must run the tools itself
   */
  Flow.Publisher<O> reply(List<M> prompt, Function<TurnContext, ModelClient<O, M>> model);

  /**
   * Returns what fits one reply's prompts to a provider, for an adapter that gave {@link
   * Provider#UNDECIDED}. It may block, to download what the application allows.
   */
  UnaryOperator<List<M>> rulesOf(Provider provider);

  /** Returns whether a call would wait for approval. It asks the conditions, so it may block. */
  boolean needsApproval(ToolCall call, TurnContext turn);

  /** Logs the exception of a tool that the loop did not run, and returns what readers are told. */
  String describe(String tool, Throwable failure);

  /** Returns where the application wants its tools to run. */
  Executor toolExecutor();
}
