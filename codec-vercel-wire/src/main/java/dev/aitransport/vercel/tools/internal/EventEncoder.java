package dev.aitransport.vercel.tools.internal;

import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIInput;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Writes a framework's events as chunks. */
public final class EventEncoder<O> implements Encoder<UIInput, O> {
  private final Encoder<UIInput, UIChunk> wire;
  private final EventMapper<O> events;
  private final ReplyWriter writer;
  private final Consumer<O> bare;
  private boolean closed;

  public EventEncoder(Encoder<UIInput, UIChunk> wire, EventMapper<O> events, String messageId) {
    this.wire = wire;
    this.events = events;
    this.writer = ReplyWriter.ofBareStream(messageId, wire::publishOutput);
    this.bare = events.reader(writer);
  }

  @Override
  public void publishInput(UIInput input) {
    wire.publishInput(input);
  }

  @Override
  public void publishOutput(O output) {
    if (closed) {
      // Many bare events write nothing, so the wire's own check would miss them.
      throw new TransportException(
          TransportException.CLOSED, "The encoder is closed; create one for each reply");
    }
    UIChunk chunk = events.chunkOf(output);
    if (chunk == null) {
      bare.accept(output);
    } else {
      wire.publishOutput(chunk);
    }
  }

  @Override
  public void cancel() {
    writer.forgetOpenParts();
    wire.cancel();
  }

  @Override
  public CompletableFuture<Void> close() {
    closed = true;
    return wire.close();
  }
}
