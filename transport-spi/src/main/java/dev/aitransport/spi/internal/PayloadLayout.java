package dev.aitransport.spi.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.TransportException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lays discrete payloads out as messages. One that is too large goes as pieces of JSON text, which
 * other readers ignore, and then its placeholder, which our readers replace by the joined pieces.
 */
final class PayloadLayout {
  static final String HEADERS = "headers";
  static final String DATA = "data";

  /** Leaves room for escapes in a text of the largest size. */
  static final int MAX_JSON_LENGTH = 6 * WireNames.MAX_VALUE_SIZE + 1024;

  private static final int LONGEST_KEPT_HEADER = 256;

  private final Headers routing;
  private final int limit;

  PayloadLayout(Headers routing, int limit) {
    this.routing = routing.with(WireNames.STREAM, "false");
    this.limit = limit;
  }

  /** Returns null unless every piece is there; the key ends with the length to expect. */
  static @Nullable JsonNode join(String key, String pieces) {
    return key.endsWith(":" + pieces.length()) ? Json.parseOrNull(pieces) : null;
  }

  /**
   * Returns the batches to publish in order. The lasting payloads share one, which Ably does not
   * let ephemeral ones join: those go before or after it.
   */
  List<List<OutgoingMessage>> layOut(List<Payload> payloads, Headers marks) {
    if (payloads.size() == 1) {
      return layOutAlike(payloads, marks);
    }
    List<Payload> rest = payloads.stream().dropWhile(Payload::isEphemeral).toList();
    return Stream.of(
            payloads.subList(0, payloads.size() - rest.size()),
            rest.stream().filter(payload -> !payload.isEphemeral()).toList(),
            rest.stream().filter(Payload::isEphemeral).toList())
        .filter(alike -> !alike.isEmpty())
        .flatMap(alike -> layOutAlike(alike, marks).stream())
        .toList();
  }

  /** The last batch holds a message for every payload. */
  private List<List<OutgoingMessage>> layOutAlike(List<Payload> payloads, Headers marks) {
    Headers transport = routing.merge(marks);
    List<OutgoingMessage> batch = new ArrayList<>();
    for (Payload payload : payloads) {
      batch.add(message(payload, transport));
    }
    List<List<OutgoingMessage>> batches = new ArrayList<>();
    while (ReliableWriter.sizeOf(batch) > limit) {
      int largest = largestUnsplit(batch);
      batch.set(largest, split(payloads.get(largest), batch.get(largest), batches));
    }
    batches.add(batch);
    return batches;
  }

  private int largestUnsplit(List<OutgoingMessage> batch) {
    return IntStream.range(0, batch.size())
        .filter(i -> batch.get(i).extras().transport().get(WireNames.PLACEHOLDER_FOR) == null)
        .boxed()
        .max(Comparator.comparingInt(i -> batch.get(i).size()))
        .orElseThrow(
            () ->
                new TransportException(
                    TransportException.TOO_LARGE,
                    "The headers and placeholders of "
                        + batch.size()
                        + " part(s) exceed the message size of "
                        + limit
                        + " bytes; send fewer parts"));
  }

  private OutgoingMessage split(
      Payload payload, OutgoingMessage whole, List<List<OutgoingMessage>> batches) {
    int size = Json.size(whole.data());
    requireValueSize(Math.max(size, whole.extras().size()));
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    whole.extras().codec().asMap().forEach(json.putObject(HEADERS)::put);
    String text = json.set(DATA, whole.data()).toString();
    String key = UUID.randomUUID() + ":" + text.length();

    // Without the event id, so that an agent does not start on an input until all of it is there.
    Extras extras =
        Extras.of(
            routing.with(WireNames.EVENT_ID, null).with(WireNames.FRAGMENT_OF, key),
            Headers.EMPTY.with(WireNames.KIND, WireNames.CONTINUATION));
    extras = payload.isEphemeral() ? extras.asEphemeral() : extras;
    int room = ReliableWriter.roomForText(extras, limit);
    for (int start = 0, end; start < text.length(); start = end) {
      end = Utf8.fit(text, start, room);
      batches.add(
          List.of(
              new OutgoingMessage(
                  whole.name(), TextNode.valueOf(text.substring(start, end)), extras)));
    }
    Payload standIn = payload.placeholder().orElseGet(() -> defaultPlaceholder(payload, size));
    return message(
        payload.isEphemeral() ? standIn.asEphemeral() : standIn,
        whole.extras().transport().with(WireNames.PLACEHOLDER_FOR, key));
  }

  static void requireValueSize(long bytes) {
    if (bytes > WireNames.MAX_VALUE_SIZE) {
      throw new TransportException(
          TransportException.TOO_LARGE,
          "A value of "
              + bytes
              + " bytes is over the limit of 4 MiB; store it elsewhere and send a link");
    }
  }

  private static Payload defaultPlaceholder(Payload payload, int size) {
    Map<String, String> kept = new LinkedHashMap<>(payload.headers().asMap());
    kept.values().removeIf(value -> value.length() > LONGEST_KEPT_HEADER);
    Payload standIn =
        (payload.isInput() ? Payload.input("") : Payload.output("")).withHeaders(Headers.of(kept));
    if (size <= LONGEST_KEPT_HEADER) {
      return standIn.withData(payload.data());
    }
    return payload.data().isTextual()
        ? standIn.withText("[too large to show: " + size + " bytes]")
        : standIn.withData(
            JsonNodeFactory.instance.objectNode().put("truncated", true).put("bytes", size));
  }

  private static OutgoingMessage message(Payload payload, Headers transport) {
    Extras extras = Extras.of(transport, Json.wellFormed(payload.headers()));
    return new OutgoingMessage(
        payload.isInput() ? WireNames.INPUT : WireNames.OUTPUT,
        Json.wellFormed(payload.data()),
        payload.isEphemeral() ? extras.asEphemeral() : extras);
  }
}
