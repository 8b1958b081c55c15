package dev.aitransport.kit.internal;

import dev.aitransport.kit.EventMapper;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.AwaitsTools;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIInput;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Writes a framework's events as chunks. */
public final class EventEncoder<O> implements Encoder<UIInput, O>, AwaitsTools {
  private final Encoder<UIInput, UIChunk> wire;
  private final EventMapper<O> events;
  private final ReplyWriter writer;
  private final Consumer<O> bare;
  private final Set<String> callIds = ConcurrentHashMap.newKeySet();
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
      noteCalls(chunk);
      wire.publishOutput(chunk);
    }
  }

  private void noteCalls(UIChunk chunk) {
    if (chunk instanceof UIChunk.ToolInputAvailable call) {
      callIds.add(call.toolCallId());
    } else if (chunk instanceof UIChunk.Start start) {
      WireMetadata.unwrap(start.messageMetadata())
          .path(NoteKeys.STARTED)
          .forEach(id -> callIds.add(id.asText()));
    } else if (chunk instanceof UIChunk.FinishStep) {
      callIds.clear();
    }
  }

  @Override
  public boolean awaitsTool() {
    return callIds.stream().anyMatch(RunningCalls::contains);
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
