package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.Received;
import dev.aitransport.spi.TransportException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes and reads the streams of one of the two kinds of prose: text, or reasoning. */
final class ProseWire {
  static final String TEXT = "text";
  static final String REASONING = "reasoning";

  /** Ours: the ends of streams whose metadata is too large for their close. */
  static final String TEXT_END = "text-end";

  static final String REASONING_END = "reasoning-end";

  private final EncoderCore core;
  private final String kind;
  private final Map<String, Open> open = new HashMap<>();

  private static final class Open {
    final String streamId;

    /** Metadata that readers have yet to get. */
    @Nullable JsonNode unsent;

    Open(String streamId) {
      this.streamId = streamId;
    }
  }

  ProseWire(EncoderCore core, String kind) {
    this.core = core;
    this.kind = kind;
  }

  void writeStart(String id, @Nullable JsonNode metadata) {
    boolean fits = HeaderFields.fitsInStream(metadata);
    Open abandoned = open.remove(id);
    if (abandoned != null) {
      core.cancelStream(abandoned.streamId);
    }
    // Some providers give a text and a reasoning the same id. Readers go by the id header.
    Open stream = new Open(core.isOpen(id) ? kind + ":" + id : id);
    stream.unsent = fits ? null : metadata;
    core.startStream(
        stream.streamId,
        HeaderFields.withMetadata(
            Payload.output(kind).withHeader(HeaderFields.ID, id), fits ? metadata : null));
    open.put(id, stream);
  }

  static UIChunk readStart(Received stream) {
    JsonNode metadata = HeaderFields.providerMetadata(stream);
    return stream.kind().equals(TEXT)
        ? new UIChunk.TextStart(id(stream), metadata)
        : new UIChunk.ReasoningStart(id(stream), metadata);
  }

  void writeDelta(String id, String delta, @Nullable JsonNode metadata) {
    Open stream = requireOpen(id);
    if (metadata != null) {
      stream.unsent = metadata;
    }
    core.appendStream(stream.streamId, delta);
  }

  void writeEnd(String id, @Nullable JsonNode metadata) {
    Open stream = requireOpen(id);
    JsonNode last = metadata != null ? metadata : stream.unsent;
    if (HeaderFields.fitsInStream(last)) {
      core.closeStream(
          stream.streamId, Headers.EMPTY.withJson(HeaderFields.PROVIDER_METADATA, last));
    } else {
      core.closeStream(stream.streamId, Headers.EMPTY.with(HeaderFields.END_FOLLOWS, "true"));
      core.publishDiscrete(
          HeaderFields.withMetadata(
              Payload.output(kind.equals(TEXT) ? TEXT_END : REASONING_END)
                  .withHeader(HeaderFields.ID, id),
              last));
    }
    open.remove(id);
  }

  /** Reads the close of a stream, or the end that follows it. */
  static UIChunk readEnd(Received end) {
    JsonNode metadata = HeaderFields.providerMetadata(end);
    return end.kind().startsWith(TEXT)
        ? new UIChunk.TextEnd(id(end), metadata)
        : new UIChunk.ReasoningEnd(id(end), metadata);
  }

  static String id(Received stream) {
    return stream.headers().getOrDefault(HeaderFields.ID, stream.streamId());
  }

  /** Notes that the core has cancelled every stream. */
  void forgetAll() {
    open.clear();
  }

  private Open requireOpen(String id) {
    Open stream = open.get(id);
    if (stream == null) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "The " + kind + " part '" + id + "' is not open; send " + kind + "-start first");
    }
    return stream;
  }
}
