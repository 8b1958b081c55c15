package dev.aitransport.session.internal.tree;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the heap that a channel message takes once it is parsed and folded. Three bytes of JSON
 * can take a hundred, so structure counts as well as size. The figures are a 64-bit JVM's, and
 * nothing here recurses, since a message may be hostile.
 */
public final class HeapEstimate {
  /** Its records, serials and places in the tree's maps. */
  private static final int MESSAGE = 600;

  private static final int STRING = 48;
  private static final int OBJECT = 88;
  private static final int MEMBER = 128;
  private static final int ARRAY = 104;
  private static final int ELEMENT = 32;

  /** As received, in a builder with room to grow, in a snapshot, and in a framework's message. */
  private static final int TEXT_COPIES = 4;

  /** As parsed, and as a framework's maps and lists. */
  private static final int STRUCTURE_COPIES = 2;

  private HeapEstimate() {}

  public static long of(WireMessage message) {
    long size = MESSAGE + ofExtras(message.extras());
    size += length(message.name()) + length(message.clientId());
    JsonNode data = message.data();
    return size + (data.isTextual() ? ofText(data.textValue(), mayBeJson(message)) : ofTree(data));
  }

  /** A stream may be a call's arguments, and a fragment is a piece of JSON text. */
  private static boolean mayBeJson(WireMessage message) {
    return WireNames.isStream(message.extras())
        || message.extras().transport().get(WireNames.FRAGMENT_OF) != null
        || startsAsJson(message.text());
  }

  static long ofAppended(String text) {
    return ofText(text, true);
  }

  private static long ofExtras(Extras extras) {
    long headers = ofHeaders(extras.transport()) + ofHeaders(extras.codec());
    return headers + ofTree(WireNames.beyondHeaders(extras));
  }

  private static long ofHeaders(Headers headers) {
    long size = 0;
    for (Map.Entry<String, String> header : headers.asMap().entrySet()) {
      String value = header.getValue();
      size += WireNames.isShared(header.getKey()) ? 0 : STRING + bytes(header.getKey());
      if (startsAsJson(value)) {
        size += ofText(value, true);
      } else if (!WireNames.isShared(value)) {
        size += STRING + bytes(value);
      }
    }
    return size;
  }

  private static long ofTree(JsonNode value) {
    long structure = 0;
    long text = 0;
    Deque<JsonNode> unread = new ArrayDeque<>(List.of(value));
    for (JsonNode node = unread.poll(); node != null; node = unread.poll()) {
      if (node.isContainerNode()) {
        structure += node.isObject() ? OBJECT : ARRAY;
        for (Map.Entry<String, JsonNode> member : node.properties()) {
          structure += MEMBER;
          text += bytes(member.getKey());
        }
        structure += (long) ELEMENT * node.size();
        node.forEach(unread::add);
      } else if (node.isTextual()) {
        structure += STRING;
        text += bytes(node.textValue());
      } else if (node.isBinary() || node.isBigInteger() || node.isBigDecimal()) {
        text += Json.size(node);
      }
    }
    return STRUCTURE_COPIES * structure + TEXT_COPIES * text;
  }

  private static long ofText(String text, boolean mayBeJson) {
    long structure = 0;
    for (int i = 0; mayBeJson && i < text.length(); i++) {
      structure +=
          switch (text.charAt(i)) {
            case '{' -> OBJECT;
            case '[' -> ARRAY;
            case ':' -> MEMBER;
            case ',' -> ELEMENT;
            case '"' -> STRING / 2;
            default -> 0;
          };
    }
    return STRUCTURE_COPIES * structure + TEXT_COPIES * bytes(text);
  }

  private static boolean startsAsJson(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > ' ') {
        return text.charAt(i) == '{' || text.charAt(i) == '[';
      }
    }
    return false;
  }

  /** One character beyond Latin-1 doubles a whole string. */
  private static long bytes(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0xFF) {
        return 2L * text.length();
      }
    }
    return text.length();
  }

  private static int length(@Nullable String text) {
    return text == null ? 0 : text.length();
  }
}
