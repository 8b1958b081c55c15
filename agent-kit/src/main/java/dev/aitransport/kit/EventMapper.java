package dev.aitransport.kit;

import dev.aitransport.spi.Terminal;
import dev.aitransport.vercel.UIChunk;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Converts one framework's streaming events.
 *
 * <p>An event is either <em>bare</em>, as a model gives it, or made by {@link #toEvent} and carries
 * its chunk, so that nothing is lost on the way through the framework's types.
 *
 * @param <O> the framework's event type
 */
public interface EventMapper<O> {
  /** Returns a consumer that tells the sink what each bare event of one stream means. */
  Consumer<O> reader(ReplySink sink);

  /** Returns whether a bare event ends a reply. */
  Terminal terminalOf(O bare);

  /** Returns the framework's event for a chunk, carrying that chunk. */
  O toEvent(UIChunk chunk, ReplySoFar reply);

  /** Returns the chunk that an event carries, or null if it is bare. */
  @Nullable UIChunk chunkOf(O event);
}
