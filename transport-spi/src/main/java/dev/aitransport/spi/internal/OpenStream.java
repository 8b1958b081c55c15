package dev.aitransport.spi.internal;

import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Payload;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream's text into whole characters, and into messages that fit the size limit. The
 * pipeline's lock guards it.
 */
final class OpenStream {
  private static final char NO_HALF = 0;

  private final Headers transport;
  private final Headers codec;
  private final @Nullable Payload placeholder;
  private final int limit;
  private final WritePipeline pipeline;
  private StreamSegment segment;
  private int index;
  private int capacity;
  private int used;
  private long total;
  private char heldHalf = NO_HALF;

  OpenStream(String id, Payload opening, Headers routing, int limit, WritePipeline pipeline) {
    this.transport = routing.with(WireNames.STREAM, WireNames.TRUE).with(WireNames.STREAM_ID, id);
    this.codec = Json.wellFormed(opening.headers());
    this.placeholder = opening.placeholder().orElse(null);
    this.limit = limit;
    this.pipeline = pipeline;
    this.segment = openSegment();
  }

  void append(String piece) {
    String text = heldHalf == NO_HALF ? piece : heldHalf + piece;
    if (text.isEmpty()) {
      return;
    }
    char last = text.charAt(text.length() - 1);
    boolean halfAtEnd = Character.isHighSurrogate(last);
    String whole = halfAtEnd ? text.substring(0, text.length() - 1) : text;
    int bytes = Utf8.length(whole);
    if (bytes != whole.length()) {
      whole = Utf8.wellFormed(whole);
      bytes = Utf8.length(whole);
    }
    if (placeholder != null) {
      PayloadLayout.requireValueSize(total + bytes);
    }
    heldHalf = halfAtEnd ? last : NO_HALF;
    write(whole, bytes);
  }

  void close(String status, Headers closing) {
    Headers closingCodec = Json.wellFormed(closing);
    int room = ReliableWriter.roomForText(extras(status, closingCodec, false), limit);
    if (heldHalf != NO_HALF) {
      String replacement = Utf8.wellFormed(String.valueOf(heldHalf));
      heldHalf = NO_HALF;
      write(replacement, Utf8.length(replacement));
    }
    if (used > room) {
      rollOver();
    }
    pipeline.close(segment, extras(status, closingCodec, false));
  }

  /** Returns the stand-in for a value that did not fit in one message. */
  Optional<Payload> neededPlaceholder() {
    return Optional.ofNullable(index > 0 ? placeholder : null);
  }

  private void write(String text, int bytes) {
    total += bytes;
    if (used + bytes <= capacity) {
      add(text, bytes);
      return;
    }
    for (int start = 0; start < text.length(); ) {
      int end = Utf8.fit(text, start, capacity - used);
      String fitting = text.substring(start, end);
      add(fitting, Utf8.length(fitting));
      start = end;
      if (start < text.length()) {
        rollOver();
      }
    }
  }

  private void add(String text, int bytes) {
    if (bytes > 0) {
      used += bytes;
      pipeline.append(segment, text);
    }
  }

  private void rollOver() {
    // Other readers must not take part of a value for all of it, so they see it cancelled.
    pipeline.close(
        segment,
        extras(
            placeholder == null ? WireNames.COMPLETE : WireNames.CANCELLED, Headers.EMPTY, true));
    index++;
    segment = openSegment();
  }

  private StreamSegment openSegment() {
    capacity = ReliableWriter.roomForText(extras(WireNames.CANCELLED, Headers.EMPTY, true), limit);
    used = 0;
    StreamSegment opened = new StreamSegment(extras(WireNames.STREAMING, Headers.EMPTY, false));
    pipeline.open(opened);
    return opened;
  }

  private Extras extras(String status, Headers closing, boolean continued) {
    Headers own = codec.merge(closing);
    return Extras.of(
        transport
            .with(WireNames.STATUS, status)
            .with(WireNames.SEGMENT, index == 0 ? null : Integer.toString(index))
            .with(WireNames.CONTINUED, continued ? WireNames.TRUE : null),
        placeholder != null && index > 0 ? own.with(WireNames.KIND, WireNames.CONTINUATION) : own);
  }
}
