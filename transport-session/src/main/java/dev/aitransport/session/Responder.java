package dev.aitransport.session;

import java.util.concurrent.Flow;

/**
 * An agent's own part: from a prompt to a streamed reply.
 *
 * @param <TOutput> the codec's output type
 * @param <TMessage> the codec's message type
 */
@FunctionalInterface
public interface Responder<TOutput, TMessage> {
  /**
   * Returns the reply to {@link Turn#messages}, without waiting for it. It is called again in the
   * same run if a steering message arrives. Throwing ends the run with an error.
   */
  Flow.Publisher<? extends TOutput> reply(Turn<TOutput, TMessage> turn) throws Exception;
}
