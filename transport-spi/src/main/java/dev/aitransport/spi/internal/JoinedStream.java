package dev.aitransport.spi.internal;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Received;
import dev.aitransport.spi.WireMessage;

/** A stream as a decoder sees it: one text, however many messages carry it. */
public final class JoinedStream {
  private final Received opening;
  private final StringBuilder text = new StringBuilder();
  private Extras lastOpenExtras = Extras.NONE;
  private int segment;

  public JoinedStream(WireMessage first) {
    opening =
        Reassembly.received(
            first,
            first.extras().codec(),
            TextNode.valueOf(""),
            WireNames.streamId(first.extras()));
  }

  public Received opening() {
    return opening;
  }

  public StringBuilder text() {
    return text;
  }

  /**
   * Remembers the answer for the last extras, as a writer repeats the same ones on every append.
   */
  @SuppressWarnings("ReferenceEquality")
  public boolean isClosedBy(Extras extras) {
    if (extras == lastOpenExtras) {
      return false;
    }
    boolean closed = WireNames.isClosed(extras);
    lastOpenExtras = closed ? lastOpenExtras : extras;
    return closed;
  }

  public Received closing(Headers headers) {
    Headers own = segment == 0 ? headers : headers.with(WireNames.KIND, opening.kind());
    return new Received(
        own,
        TextNode.valueOf(text.toString()),
        opening.messageId(),
        opening.scope(),
        opening.streamId());
  }

  int segment() {
    return segment;
  }

  void nextSegment() {
    segment++;
  }
}
