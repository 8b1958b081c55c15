package dev.aitransport.ably.internal;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The text so far of a channel's newest unfinished messages. Ably sends an attachment the whole of
 * a message before any append to it; with this, so do we for a handle that shares an attachment.
 */
final class OpenTexts {
  private static final int MAX_MESSAGES = 128;

  private record Text(String version, StringBuilder text) {}

  private final Map<String, Text> texts = new LinkedHashMap<>();

  Set<String> serials() {
    return new HashSet<>(texts.keySet());
  }

  void clear() {
    texts.clear();
  }

  /** Takes in a delivery, and returns a way to get it as a whole message, as far as is known. */
  Supplier<WireMessage> accept(WireMessage message) {
    Text before = texts.get(message.serial());
    if (before != null && message.version().serial().compareTo(before.version()) <= 0) {
      return () -> message;
    }
    texts.remove(message.serial());
    if (message.action() != WireMessage.Action.APPEND) {
      if (mayGrow(message) && message.action() != WireMessage.Action.DELETE) {
        keep(message, new StringBuilder(message.text()));
      }
      return () -> message;
    }
    if (before == null) {
      return () -> message;
    }
    StringBuilder whole = before.text().append(message.text());
    if (mayGrow(message)) {
      keep(message, whole);
    }
    return () -> MessageConverter.asUpdate(message, TextNode.valueOf(whole.toString()));
  }

  private static boolean mayGrow(WireMessage message) {
    boolean discrete = "false".equals(WireNames.streamHeader(message.extras(), WireNames.STREAM));
    return !discrete
        && !WireNames.isClosed(message.extras())
        && (message.data().isTextual() || WireNames.isStream(message.extras()));
  }

  private void keep(WireMessage message, StringBuilder text) {
    texts.put(message.serial(), new Text(message.version().serial(), text));
    if (texts.size() > MAX_MESSAGES) {
      texts.remove(texts.keySet().iterator().next());
    }
  }
}
