package dev.aitransport.kit.internal;

import dev.aitransport.kit.EventMapper;
import dev.aitransport.spi.Decoded;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIInput;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads chunks as a framework's events. */
public final class EventDecoder<O> implements Decoder<UIInput, O> {
  /** A cancelled reply never finishes, so the least recently heard ones are forgotten. */
  private static final int MAX_OPEN_REPLIES = 1024;

  private final Decoder<UIInput, UIChunk> wire;
  private final EventMapper<O> events;
  private final Map<String, ReplyFold> replies = new LinkedHashMap<>(4, 0.75f, true);

  private @Nullable ReplyFold latest;
  private String latestId = "";
  private String latestSerial = "";

  public EventDecoder(Decoder<UIInput, UIChunk> wire, EventMapper<O> events) {
    this.wire = wire;
    this.events = events;
  }

  @Override
  public Decoded<UIInput, O> decode(WireMessage message) {
    Decoded<UIInput, UIChunk> decoded = wire.decode(message);
    List<O> outputs = decoded.outputs().isEmpty() ? List.of() : convert(message, decoded.outputs());
    return new Decoded<>(decoded.inputs(), outputs, decoded.replaced(), decoded.skipped());
  }

  private List<O> convert(WireMessage message, List<UIChunk> chunks) {
    ReplyFold reply = replyOf(message);
    if (chunks.size() == 1 && !(chunks.get(0) instanceof UIChunk.Finish)) {
      return List.of(reply.toEvent(chunks.get(0), events));
    }
    List<O> outputs = new ArrayList<>(chunks.size());
    for (UIChunk chunk : chunks) {
      outputs.add(reply.toEvent(chunk, events));
      if (chunk instanceof UIChunk.Finish) {
        replies.remove(latestId);
        latest = null;
      }
    }
    return outputs;
  }

  private ReplyFold replyOf(WireMessage message) {
    // Tokens come in long runs for one channel message, which spares the look-ups.
    if (latest == null || !message.serial().equals(latestSerial)) {
      latestSerial = message.serial();
      latestId = message.extras().transport().getOrDefault(WireNames.MESSAGE_ID, "");
      latest = replies.computeIfAbsent(latestId, id -> new ReplyFold());
      if (replies.size() > MAX_OPEN_REPLIES) {
        replies.remove(replies.keySet().iterator().next());
      }
    }
    return latest;
  }
}
