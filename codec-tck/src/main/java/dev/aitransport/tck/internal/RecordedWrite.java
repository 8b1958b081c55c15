package dev.aitransport.tck.internal;

import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.List;

/**
 * One write that reached the channel, or was refused.
 *
 * @param serials the serial of each message
 * @param step how many steps of the reply had been handed to the encoder
 */
record RecordedWrite(
    Metrics.Write kind, List<String> serials, List<OutgoingMessage> messages, Fate fate, int step) {
  /** What the channel did with a write. */
  enum Fate {
    APPLIED,
    REFUSED,
    APPLIED_BUT_REPORTED_FAILED
  }

  /** Returns the serial of the message that an append or an update changes. */
  String serial() {
    return serials.get(0);
  }

  /** Returns the one message of an append or an update. */
  OutgoingMessage change() {
    return messages.get(0);
  }

  boolean closes() {
    return kind != Metrics.Write.PUBLISH && WireNames.isClosed(change().extras());
  }
}
