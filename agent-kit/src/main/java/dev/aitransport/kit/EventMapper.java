package dev.aitransport.kit;

import dev.aitransport.kit.internal.ReplyWriter;
import dev.aitransport.spi.Terminal;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.VercelCodec;
import java.util.ArrayList;
import java.util.List;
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

  /** Returns whether a bare event ends a reply. By default it is read on its own to find out. */
  default Terminal terminalOf(O bare) {
    List<UIChunk> chunks = new ArrayList<>();
    reader(ReplyWriter.ofBareStream("", chunks::add)).accept(bare);
    return chunks.isEmpty()
        ? Terminal.NONE
        : VercelCodec.create().terminalOf(chunks.get(chunks.size() - 1));
  }

  /** Returns the framework's event for a chunk, carrying that chunk. */
  O toEvent(UIChunk chunk, ReplySoFar reply);

  /** Returns the chunk that an event carries, or null if it is bare. */
  @Nullable UIChunk chunkOf(O event);
}
