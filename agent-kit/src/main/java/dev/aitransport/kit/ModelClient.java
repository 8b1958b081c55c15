package dev.aitransport.kit;

import java.util.List;
import java.util.concurrent.Flow;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An adapter's way to the model, for one attempt at one reply.
 *
 * @param <O> the framework's event type
 * @param <M> the framework's message type
 */
public interface ModelClient<O, M> {
  /**
   * A provider's answer with an error status.
   *
   * @param status the HTTP status
   * @param body its text, which is searched for the cause and never published
   */
  record Rejection(int status, String body) {}

  /**
   * Streams the model's answer as bare events. Cancelling must close the connection, and a stream
   * that breaks off must fail, or complete without ending its round.
   *
   * @param prompt already fitted to the {@link #provider} and the window
   */
  Flow.Publisher<O> stream(List<M> prompt);

  /** Returns the rules for what the prompt may hold. */
  default Provider provider() {
    return Provider.OTHER;
  }

  /** Returns the tools that the model is offered, if the loop is to run any. */
  default @Nullable Toolbox tools() {
    return null;
  }

  /**
   * Tells a framework with a loop of its own that the calls of its latest round are about to be run
   * or asked about. It may block if tools are chosen for each turn. If it throws, the reply fails.
   *
   * @param round that round, with its calls as they were published
   */
  default void beforeTools(M round) {}

  /**
   * As {@link #beforeTools}, for the approved calls of a round that an earlier attempt streamed.
   *
   * @param prompt makes what {@link #stream} would get up to that round, with a failure in the
   *     place of each result that is still missing
   */
  default void beforeApprovedTools(Supplier<List<M>> prompt) {}

  /** Says that the attempt has ended, failed, been suspended or been cancelled. Do not block. */
  default void close() {}

  /**
   * Returns whether the framework traces its own calls of the model and of tools. If not, the loop
   * reports each to the Spring Boot starter, which does.
   */
  default boolean tracesItself() {
    return false;
  }

  /** Returns whether a failure means that a rule of the application's blocked the turn. */
  default boolean isGuardrail(Throwable failure) {
    return false;
  }

  /**
   * Returns the text that the framework remembers of the round that has just ended, or null if that
   * is what it streamed. If it differs, it is sealed into the reply, and later prompts get it.
   */
  default @Nullable String rememberedAnswer() {
    return null;
  }

  /**
   * Returns whether the application answered the latest prompt itself, and its framework would
   * remember nothing of that. Later prompts then lack it, like one that the provider refused.
   */
  default boolean wasTurnedAway() {
    return false;
  }

  /** Reads one exception of a failure's chain of causes; null unless it stands for a status. */
  default @Nullable Rejection rejectionOf(Throwable failure) {
    return null;
  }

  /**
   * Returns what the framework remembers in place of the question that ends the latest prompt, or
   * null while that is unknown. It is asked at the stream's first event, and again at its end. If
   * it differs from the question, it is sealed into the reply, and later prompts get it.
   */
  default @Nullable M rememberedQuestion() {
    return null;
  }
}
