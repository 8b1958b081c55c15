package dev.aitransport.session;

import dev.aitransport.session.internal.agent.DefaultAgentSession;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Codec;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * An agent's end of one conversation. Its runs are concurrent and do not affect each other. To
 * answer on many channels, use {@link Agent}.
 *
 * @param <TOutput> the codec's output type
 * @param <TMessage> the codec's message type
 */
public interface AgentSession<TOutput, TMessage> extends AutoCloseable {
  /** Opens a session with the default options. */
  static <TOutput, TMessage> AgentSession<TOutput, TMessage> open(
      Channel channel, Codec<?, TOutput, ?, TMessage> codec) {
    return open(channel, codec, SessionOptions.defaults());
  }

  /** Opens a session, which attaches in the background and closes the channel when it is closed. */
  static <TOutput, TMessage> AgentSession<TOutput, TMessage> open(
      Channel channel, Codec<?, TOutput, ?, TMessage> codec, SessionOptions options) {
    return DefaultAgentSession.open(channel, codec, options);
  }

  /**
   * Finds the input, starts or resumes its run, pipes the responder's reply, and ends or suspends
   * the run whatever happens. An input that already has its run is not answered again.
   *
   * @return the run as it was left; fails only if it could not be started or ended
   */
  CompletableFuture<RunInfo> handle(Invocation invocation, Responder<TOutput, TMessage> responder);

  /** Finds the input and starts or resumes its run. Gives nothing if that was already done. */
  CompletableFuture<Optional<Run<TOutput, TMessage>>> start(Invocation invocation);

  /** Starts a run that no input asked for, after the message with this id, as an operator might. */
  CompletableFuture<Run<TOutput, TMessage>> startAfter(String messageId);

  /**
   * Takes over a run that has not ended, closing any stream or step that was left open. A previous
   * writer that is still there stops when it learns of this.
   */
  CompletableFuture<Run<TOutput, TMessage>> adopt(String runId);

  /**
   * Ends, with an error, every active run of another process that has been silent this long, even a
   * parked one. Sessions end the runs of dead agents without this, after the stall timeout.
   */
  CompletableFuture<List<RunInfo>> endStaleRuns(Duration silentFor);

  /** Refuses new work, ends the open runs with an error, and then releases the channel. */
  CompletableFuture<Void> shutdown();

  /** Calls {@link #shutdown}, and waits up to ten seconds if any run has to be ended. */
  @Override
  void close();
}
