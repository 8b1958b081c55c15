package dev.aitransport.session.internal.agent;

import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import org.jspecify.annotations.Nullable;

/** Compares what the channel delivers of one streamed message with what was written to it. */
final class StreamEcho {
  private final StringBuilder written = new StringBuilder();
  private String version = "";

  /** How much of the written text the channel has delivered, unless it {@link #differs}. */
  private int matched;

  private boolean differs;
  private boolean rewriteDue;
  private boolean closed;
  private boolean overruled;
  private boolean changesAreSigned;

  void appending(String text) {
    written.append(text);
  }

  void replacing(String text) {
    if (!text.startsWith(written.substring(0, matched))) {
      differs = true;
      matched = 0;
    }
    written.setLength(0);
    written.append(text);
    rewriteDue = false;
  }

  void delivered(WireMessage message, @Nullable String ownClientId) {
    if (message.version().serial().compareTo(version) <= 0) {
      return;
    }
    version = message.version().serial();
    closed = WireNames.isClosed(message.extras());
    if (message.action() != WireMessage.Action.APPEND) {
      matched = 0;
      differs = false;
      rewriteDue = false;
    }
    if (!differs) {
      String text = message.text();
      differs = !continuesWith(text);
      rewriteDue = differs;
      matched += differs ? 0 : text.length();
    }
    String author = message.version().clientId();
    if (message.action() == WireMessage.Action.DELETE
        || (differs && isOther(author, ownClientId))) {
      // Someone else's change, such as a moderator's, is meant to stand.
      overruled = true;
    } else if (author != null && message.action() != WireMessage.Action.CREATE) {
      changesAreSigned |= author.equals(ownClientId);
    }
  }

  /** No author means an anonymous one only once the channel has been seen to name ours. */
  private boolean isOther(@Nullable String author, @Nullable String ownClientId) {
    return author == null ? changesAreSigned : !author.equals(ownClientId);
  }

  private boolean continuesWith(String text) {
    if (matched + text.length() > written.length()) {
      return false;
    }
    for (int i = 0; i < text.length(); i++) {
      if (written.charAt(matched + i) != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  void leaveAsItIs() {
    overruled = true;
  }

  String written() {
    return written.toString();
  }

  /** Returns whether the channel holds other text, and nothing that corrects it is on its way. */
  boolean needsRewrite() {
    return rewriteDue && !overruled;
  }

  /** Returns whether the channel last showed other text, whatever has been written since. */
  boolean isSeenWrong() {
    return differs && !overruled;
  }

  boolean agrees() {
    return overruled || (!differs && matched == written.length());
  }

  boolean isClosed() {
    return overruled || closed;
  }

  boolean isConfirmed() {
    return isClosed() && agrees();
  }
}
