package dev.aitransport.spi.internal;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Metrics.Write;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.Registration;
import org.jspecify.annotations.Nullable;

/**
 * One channel message of a stream: its text, how much of it the channel has, and so what to write
 * next. The pipeline's lock guards it.
 */
final class StreamSegment {
  static final long NEVER = Long.MAX_VALUE;

  private static final JsonNode NO_TEXT = TextNode.valueOf("");

  /** A write to make, and what the channel holds once it succeeds. */
  record Change(
      StreamSegment segment,
      String serial,
      Write kind,
      OutgoingMessage message,
      int length,
      boolean closes) {}

  private final Extras open;
  private final StringBuilder text = new StringBuilder();
  private @Nullable Extras closing;
  private int confirmed;
  private boolean closeSent;
  private boolean closeConfirmed;
  private boolean damaged;
  private boolean appendedSinceUpdate;

  /** The unsent text when it is a single token, which spares a copy. */
  private @Nullable String onlyUnsent;

  private int sent;

  @Nullable String serial;
  boolean inFlight;
  @Nullable Registration timer;
  long notBefore;
  int failures;
  long failingSince;
  // How many creates had been queued when each of these happened.
  long unsentAt = NEVER;
  long unconfirmedAt = NEVER;
  long closedAt = NEVER;

  StreamSegment(Extras open) {
    this.open = open;
  }

  OutgoingMessage opening() {
    return new OutgoingMessage(WireNames.OUTPUT, NO_TEXT, open);
  }

  void add(String more, long position) {
    onlyUnsent = sent == text.length() ? more : null;
    text.append(more);
    unsentAt = Math.min(unsentAt, position);
    unconfirmedAt = Math.min(unconfirmedAt, position);
  }

  void close(Extras extras, long position) {
    closing = extras;
    closedAt = position;
  }

  /** Notes that the channel may hold something other than the confirmed text. */
  void damage() {
    damaged = true;
  }

  void stopTimer() {
    if (timer != null) {
      timer.close();
      timer = null;
    }
  }

  boolean isDone() {
    return closeConfirmed && !damaged;
  }

  boolean hasTextToWrite() {
    return damaged || confirmed < text.length();
  }

  /** Returns the next write. Call it only when there is text to write or the close is due. */
  Change next(String at, boolean appendsMayRepeat) {
    boolean allConfirmed = confirmed == text.length();
    boolean verify = closing != null && appendsMayRepeat && appendedSinceUpdate && allConfirmed;
    if (damaged && appendsMayRepeat && sent < text.length()) {
      // A JavaScript reader shows nothing of an update that undoes a doubled append, so new text
      // follows it as an append.
      damaged = false;
      return change(at, Write.UPDATE, WireNames.OUTPUT, text.substring(0, sent), false);
    }
    String only = onlyUnsent;
    onlyUnsent = null;
    sent = text.length();
    unsentAt = NEVER;
    if (damaged || verify) {
      damaged = false;
      return change(at, Write.UPDATE, WireNames.OUTPUT, text.toString(), closeSent);
    }
    if (!allConfirmed) {
      return change(at, Write.APPEND, null, only != null ? only : text.substring(confirmed), false);
    }
    return change(at, Write.APPEND, null, "", true);
  }

  private Change change(String at, Write kind, @Nullable String name, String data, boolean closes) {
    closeSent |= closes;
    Extras extras = closes ? requireNonNull(closing) : open;
    return new Change(
        this, at, kind, new OutgoingMessage(name, TextNode.valueOf(data), extras), sent, closes);
  }

  /** Records a successful write, and returns how many more characters the channel now has. */
  int confirm(Change change) {
    int gained = change.length() - confirmed;
    confirmed = change.length();
    closeConfirmed |= change.closes();
    appendedSinceUpdate = change.kind() == Write.APPEND;
    unconfirmedAt = unsentAt;
    failures = 0;
    return gained;
  }

  /** Returns a last attempt at closing the message, for when the writer gives up. */
  OutgoingMessage abandonment() {
    return new OutgoingMessage(
        null,
        NO_TEXT,
        Extras.of(open.transport().with(WireNames.STATUS, WireNames.CANCELLED), open.codec()));
  }
}
