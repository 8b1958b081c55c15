package dev.aitransport.session;

import dev.aitransport.session.internal.client.DefaultClientSession;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.Consumer;

/**
 * A user's end of one conversation.
 *
 * @param <TOutput> the codec's output type
 * @param <TMessage> the codec's message type
 */
public interface ClientSession<TOutput, TMessage> extends AutoCloseable {
  /** Opens a session with the default options, which invoke no agent. */
  static <TOutput, TMessage> ClientSession<TOutput, TMessage> open(
      Channel channel, Codec<?, TOutput, ?, TMessage> codec) {
    return open(channel, codec, SessionOptions.defaults());
  }

  /**
   * Opens a session, which attaches in the background and closes the channel when it is closed.
   * History is loaded by {@link View#loadOlder}.
   */
  static <TOutput, TMessage> ClientSession<TOutput, TMessage> open(
      Channel channel, Codec<?, TOutput, ?, TMessage> codec, SessionOptions options) {
    return new DefaultClientSession<>(channel, codec, options);
  }

  /** Completes once the channel is attached. Other calls wait for that by themselves. */
  CompletableFuture<Void> attached();

  /** Returns the session's own view, the same each time. */
  View<TOutput, TMessage> view();

  /** Returns a further view, on the newest branches, with a selection of its own. */
  View<TOutput, TMessage> createView();

  /**
   * Returns the runs seen so far on every branch, oldest first, without those that a fork replaced.
   */
  List<RunInfo> runs();

  /** Returns a run, if it has been seen. */
  Optional<RunInfo> run(String runId);

  /** Returns anyone's run from its beginning, as {@link Send#outputs} does. */
  Flow.Publisher<TOutput> follow(String runId);

  /** Asks the agent to stop a run, which may be active or suspended. */
  CompletableFuture<Void> cancel(String runId);

  /**
   * Asks the agent to stop this client's unended runs, and this session's sends that have none yet.
   */
  CompletableFuture<Void> cancelOwn();

  /** Asks the agent to stop one client's unended runs. */
  CompletableFuture<Void> cancelClient(String clientId);

  /** Asks the agent to stop every unended run, and this session's sends that have none yet. */
  CompletableFuture<Void> cancelAll();

  /**
   * Calls the listener, in order, whenever a run starts, suspends, resumes or ends. A run whose
   * agent has been silent past the stall timeout shows as failed, and as active if it comes back.
   */
  Registration onRun(Consumer<RunInfo> listener);

  /**
   * Calls the listener when the channel or a reload of history fails, and with {@link
   * TransportException#CONTINUITY_LOST} once a gap in deliveries has been filled from history.
   */
  Registration onError(Consumer<TransportException> listener);

  /** Releases the channel and fails what is still waiting. Runs go on without this reader. */
  @Override
  void close();
}
