package dev.aitransport.memory.internal;

import dev.aitransport.spi.WireMessage;

/**
 * One change of a channel, from which each reader's delivery is made under the channel's lock.
 *
 * @param text for an append, the message's text; it only grows, so {@code length} marks this
 *     version
 * @param previousAppend the version of the message's last append before this one, or empty
 */
record Revision(ProtocolDelivery entry, CharSequence text, int length, String previousAppend) {
  static Revision of(ProtocolDelivery whole) {
    return new Revision(whole, "", 0, "");
  }

  String version() {
    return entry.message().version().serial();
  }

  boolean isAppend() {
    return entry.message().action() == WireMessage.Action.APPEND;
  }

  ProtocolDelivery whole() {
    return isAppend()
        ? entry.as(WireMessage.Action.UPDATE, text.subSequence(0, length).toString())
        : entry;
  }
}
