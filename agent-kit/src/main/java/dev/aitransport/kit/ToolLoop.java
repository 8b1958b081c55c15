package dev.aitransport.kit;

import dev.aitransport.spi.Registration;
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
  /** One reply of a framework that runs the tools itself. */
  interface Relay {
    /** Returns whose turn it is. */
    TurnContext turn();

    /** Names the tools on offer, so that a name that is streamed in pieces is published whole. */
    void offer(List<String> toolNames);

    /**
     * Says that this thread is about to run a tool, which gives it a {@link ToolCallContext}. Close
     * the registration before reporting the result.
     */
    Registration enter(ToolCall call);

    /** Logs a tool's exception, and returns what may be published about it. */
    String describe(String tool, Throwable failure);
  }

  /** Returns threads for work that may block, such as application code or a blocking client. */
  static Executor blockingThreads() {
    return ApplicationThreads.SHARED;
  }

  /**
   * Returns the reply to a prompt. Each subscription is one attempt at it.
   *
   * @param prompt a turn's messages; no other prompt can resume a call
   * @param model called for each attempt, where it may block if tools are chosen for each turn. Its
   *     streams are single rounds, and run no tools
   */
  Flow.Publisher<O> reply(List<M> prompt, Function<TurnContext, ModelClient<O, M>> model);

  /**
   * Returns the reply of a framework that runs the tools itself.
   *
   * @param model called for each attempt. Its stream holds all the rounds and their results
   */
  Flow.Publisher<O> relay(List<M> prompt, Function<Relay, ModelClient<O, M>> model);

  /**
   * Returns what fits one reply's prompts to a provider, for an adapter that gave {@link
   * Provider#UNDECIDED}. It may block, to download what the application allows.
   */
  UnaryOperator<List<M>> rulesOf(Provider provider);

  /** Returns where the application wants its tools to run. */
  Executor toolExecutor();
}
