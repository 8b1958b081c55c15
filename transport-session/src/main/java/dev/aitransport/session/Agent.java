package dev.aitransport.session;

import dev.aitransport.session.internal.agent.OfferedContext;
import dev.aitransport.session.internal.agent.SessionPool;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Codec;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** Answers invocations on any channel, keeping a session open for each while it is in use. */
public interface Agent extends AutoCloseable {
  /** Creates an agent with the default options. */
  static <TOutput, TMessage> Agent create(
      Channels channels,
      Codec<?, TOutput, ?, TMessage> codec,
      Responder<TOutput, TMessage> responder) {
    return create(channels, codec, SessionOptions.defaults(), responder);
  }

  /** Creates an agent. Closing it does not close {@code channels}. */
  static <TOutput, TMessage> Agent create(
      Channels channels,
      Codec<?, TOutput, ?, TMessage> codec,
      SessionOptions options,
      Responder<TOutput, TMessage> responder) {
    return new SessionPool<>(channels, codec, options, responder);
  }

  /**
   * Answers in the background, as {@link AgentSession#handle} does. An endpoint need not wait for
   * the result; failures are logged. Check first that the caller may use the channel.
   */
  CompletableFuture<RunInfo> handle(Invocation invocation);

  /**
   * As {@link #handle}, and carries what the request keeps in thread-locals, such as its user or
   * trace, to the turn. The responder, its reply and the turn's callbacks run in that context, as
   * do a framework agent's tools, hooks and model calls. Stores and the hooks of {@link
   * SessionOptions} serve a whole conversation, and do not. If the input's sender did not ask for
   * the reply, only the calls that they approved run in it. An agent that wraps another passes the
   * context on by calling its {@code handle} on the same thread.
   *
   * @param context must be that of the input's sender. It wraps a task so that it sets the context
   *     on its thread, runs, and then puts back what was there, as Micrometer's {@code
   *     ContextSnapshot::wrap} does. Its tasks may nest, and run on several threads at once
   */
  default CompletableFuture<RunInfo> handleIn(
      Invocation invocation, UnaryOperator<Runnable> context) {
    return OfferedContext.during(context, () -> handle(invocation));
  }

  /** Returns how many invocations are being answered. */
  int activeInvocations();

  /**
   * Refuses new work, lets runs go on for at most {@code grace}, and ends the rest with an error.
   * That takes up to the write timeout more; what cannot be ended by then is left to other agents.
   */
  CompletableFuture<Void> shutdown(Duration grace);

  /** Shuts down without grace, and waits up to ten seconds if any run has to be ended. */
  @Override
  void close();
}
