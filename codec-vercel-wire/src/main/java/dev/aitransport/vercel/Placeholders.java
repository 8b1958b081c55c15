package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.internal.Utf8;
import java.util.Iterator;
import java.util.Map;

/**
 * What JavaScript readers see instead of a value that is too large for one message. Each stand-in
 * is valid where the value was, and carries {@link #NOTICE}.
 */
final class Placeholders {
  static final String NOTICE = "[omitted: too large for this reader]";

  private static final int LONGEST_KEPT = 256;
  private static final String NOTICE_URL =
      "data:text/plain,%5Bomitted%3A%20too%20large%20for%20this%20reader%5D";

  private Placeholders() {}

  static ObjectNode value() {
    return JsonNodeFactory.instance.objectNode().put("truncated", true).put("notice", NOTICE);
  }

  /** Keeps a short value, since something else may be what makes its payload large. */
  static JsonNode value(JsonNode original) {
    return weight(original, LONGEST_KEPT) <= LONGEST_KEPT ? original : value();
  }

  /** Keeps the beginning of a long text. */
  static String text(String original) {
    return original.length() <= LONGEST_KEPT
        ? original
        : original.substring(0, Utf8.fit(original, 0, LONGEST_KEPT)) + "… " + NOTICE;
  }

  static String url(String original) {
    return original.length() <= 4 * LONGEST_KEPT ? original : NOTICE_URL;
  }

  static String mediaType(String url, String original) {
    return url(url).equals(NOTICE_URL) ? "text/plain" : original;
  }

  /** Gives a payload a stand-in with this data, and with its long headers shortened. */
  static Payload attach(Payload payload, JsonNode data) {
    return payload.withPlaceholder(shortHeaders(payload).withData(data));
  }

  /** Gives a stand-in to a payload whose data is text. */
  static Payload attach(Payload payload) {
    return attach(payload, TextNode.valueOf(text(payload.data().asText())));
  }

  /** Sets a file as the payload's content, and a small text file as its stand-in. */
  static Payload withFile(Payload payload, String url, String mediaType) {
    return payload
        .withHeader(HeaderFields.MEDIA_TYPE, mediaType)
        .withText(url)
        .withPlaceholder(
            shortHeaders(payload)
                .withHeader(HeaderFields.MEDIA_TYPE, text(mediaType(url, mediaType)))
                .withText(url(url)));
  }

  static Payload shortHeaders(Payload payload) {
    Payload standIn = payload;
    for (Map.Entry<String, String> header : payload.headers().asMap().entrySet()) {
      if (header.getValue().length() > LONGEST_KEPT) {
        standIn =
            standIn.withHeaders(
                Headers.EMPTY.with(
                    header.getKey(), shortHeader(header.getKey(), header.getValue())));
      }
    }
    return standIn;
  }

  private static String shortHeader(String name, String value) {
    return switch (name) {
      case HeaderFields.MESSAGE_METADATA -> value().toString();
      case HeaderFields.PROVIDER_METADATA -> HeaderFields.object("aiTransport", value()).toString();
      // Cutting an id would tie the stand-in to nothing.
      case HeaderFields.TOOL_CALL_ID,
          HeaderFields.APPROVAL_ID,
          HeaderFields.ID,
          HeaderFields.MESSAGE_ID ->
          value;
      default -> text(value);
    };
  }

  /** Estimates a value's length as JSON, and stops counting once it is over the limit. */
  private static int weight(JsonNode value, int limit) {
    int total = value.isContainerNode() ? 2 : value.asText().length() + 2;
    for (Iterator<String> names = value.fieldNames(); names.hasNext() && total <= limit; ) {
      total += names.next().length() + 4;
    }
    for (Iterator<JsonNode> children = value.elements(); children.hasNext() && total <= limit; ) {
      total += weight(children.next(), limit - total) + 1;
    }
    return total;
  }
}
