package dev.aitransport.vercel.tools.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.Require;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Function;

/**
 * Calls a model, runs the tools it asks for, and calls it again, until it answers or must wait for
 * a client. It keeps no state between replies: a suspended run resumes from its prompt alone.
 *
 * @param <O> the framework's event type
 * @param <M> the framework's message type
 */
public final class ToolLoop<O, M> {
  private final LoopSettings<O, M> settings;

  public ToolLoop(LoopSettings<O, M> settings) {
    this.settings = settings;
  }

  /** Runs the agent's own tools. It may block, and is interrupted on a cancel or a timeout. */
  @FunctionalInterface
  public interface Tools {
    /** Returns whether this reply has such a tool, beyond those that the agent was built with. */
    default boolean has(String name) {
      return false;
    }

    /** Returns the call's output. The call names a known tool, and its arguments are an object. */
    JsonNode run(ToolCall call) throws Exception;

    /** Returns whether a round's results are the answer, so that the model is not called again. */
    default boolean endReply(List<ToolResult> results) {
      return false;
    }
  }

  /**
   * Returns the reply to a prompt. Each subscription is one attempt at it.
   *
   * @param prompt from {@link PromptRepair}; no other prompt can resume a call
   * @param model streams one round of bare events, and runs no tools
   */
  public Flow.Publisher<O> reply(
      List<M> prompt, Function<List<M>, Flow.Publisher<O>> model, Tools tools) {
    List<M> fixed = List.copyOf(prompt);
    Require.that(!fixed.isEmpty(), "The prompt is empty; pass the turn's messages");
    return subscriber ->
        new SubscriptionBuffer<O>(subscriber)
            .open(outlet -> new LoopRun<>(settings, outlet, fixed, model, tools).start());
  }

  /** Returns the reply of a framework that runs the tools itself, and streams all the rounds. */
  public Flow.Publisher<O> relay(List<M> prompt, Flow.Publisher<O> rounds) {
    Set<String> usedIds = PromptRepair.callIds(prompt, settings.messages());
    return subscriber ->
        new SubscriptionBuffer<O>(subscriber)
            .open(
                outlet -> {
                  LiveReply<O> reply = new LiveReply<>(settings.events(), outlet, usedIds);
                  reply.stream(() -> rounds, reply::finish);
                });
  }

  /** Returns what may be published about a tool's exception. */
  public String describe(String tool, Throwable toolFailure) {
    return settings.describe(tool, toolFailure);
  }

  /** Returns where work that may block belongs. */
  public Executor toolExecutor() {
    return settings.toolExecutor();
  }
}
