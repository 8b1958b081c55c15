package dev.aitransport.session.internal;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.internal.WireNames;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Takes from a live append what history has given already. Merged appends carry only the last one's
 * version, so versions alone cannot tell that history was read between two of them.
 */
final class AppendOverlaps {
  private static final int MAX_STREAMS = 256;
  private static final int TAIL_CHARS = 32;
  private static final int UNKNOWN = -1;

  /** How far one open stream has come, live and in history. */
  private static final class Progress {
    int liveLength = UNKNOWN;
    String liveVersion = "";
    int storedLength;
    String storedVersion = "";
    String storedTail = "";
  }

  private final Map<String, Progress> bySerial = new LinkedHashMap<>();

  void sawInHistory(WireMessage message) {
    if (!WireNames.isOpenStream(message.action(), message.extras())) {
      return;
    }
    Progress progress = track(message.serial());
    if (message.version().serial().compareTo(progress.storedVersion) > 0) {
      String text = message.text();
      progress.storedVersion = message.version().serial();
      progress.storedLength = text.length();
      progress.storedTail = text.substring(Math.max(0, text.length() - TAIL_CHARS));
    }
  }

  /** Takes each live delivery in order, and returns it as it should be applied. */
  WireMessage trim(WireMessage message) {
    boolean append = message.action() == Action.APPEND;
    Progress progress =
        !append && WireNames.isOpenStream(message.action(), message.extras())
            ? track(message.serial())
            : bySerial.get(message.serial());
    String version = message.version().serial();
    if (progress == null || version.compareTo(progress.liveVersion) <= 0) {
      return message;
    }
    String text = message.text();
    int overlap = append ? overlap(progress, version, text) : 0;
    progress.liveVersion = version;
    if (!append) {
      progress.liveLength = text.length();
    } else if (progress.liveLength != UNKNOWN) {
      progress.liveLength += text.length();
    }
    if (message.action() == Action.DELETE || WireNames.isClosed(message.extras())) {
      bySerial.remove(message.serial());
    }
    return overlap == 0 ? message : withText(message, text.substring(overlap));
  }

  /** After a gap, a live append no longer follows the one before. */
  void forgetLive() {
    bySerial.values().forEach(progress -> progress.liveLength = UNKNOWN);
  }

  private static int overlap(Progress progress, String version, String text) {
    int ahead = progress.storedLength - progress.liveLength;
    if (progress.liveLength == UNKNOWN
        || ahead <= 0
        || progress.storedVersion.compareTo(progress.liveVersion) <= 0
        || progress.storedVersion.compareTo(version) >= 0) {
      return 0;
    }
    String tail = progress.storedTail;
    int compared = Math.min(ahead, tail.length());
    return text.regionMatches(ahead - compared, tail, tail.length() - compared, compared)
        ? ahead
        : 0;
  }

  private Progress track(String serial) {
    if (bySerial.size() >= MAX_STREAMS && !bySerial.containsKey(serial)) {
      bySerial.remove(bySerial.keySet().iterator().next());
    }
    return bySerial.computeIfAbsent(serial, unused -> new Progress());
  }

  private static WireMessage withText(WireMessage append, String text) {
    return new WireMessage(
        append.action(),
        append.serial(),
        append.version(),
        append.timestamp(),
        append.clientId(),
        append.name(),
        TextNode.valueOf(text),
        append.extras());
  }
}
