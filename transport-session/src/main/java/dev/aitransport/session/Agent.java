package dev.aitransport.session;

import dev.aitransport.session.internal.agent.SessionPool;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Codec;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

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
