package dev.aitransport.spi.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Received;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Joins the streams and payloads that a writer split over several messages. */
public final class Reassembly {
  private static final int MAX_DEPTH = 200;

  private record StreamKey(String messageId, String streamId) {}

  /** Includes the publisher, so that nobody can add a piece to another's payload. */
  private record FragmentKey(@Nullable String name, @Nullable String clientId, String key) {}

  private final Map<StreamKey, JoinedStream> unfinished = new HashMap<>();
  private final Set<StreamKey> joined = new HashSet<>();
  private final Map<FragmentKey, StringBuilder> fragments = new HashMap<>();

  static Received received(WireMessage message, Headers headers, JsonNode data, String streamId) {
    Headers transport = message.extras().transport();
    String messageId = transport.getOrDefault(WireNames.MESSAGE_ID, "");
    return new Received(
        headers, data, messageId, transport.getOrDefault(WireNames.RUN_ID, messageId), streamId);
  }

  /** Returns the stream that this message continues, or null if it stands alone. */
  public @Nullable JoinedStream continued(WireMessage message) {
    String segment = message.extras().transport().get(WireNames.SEGMENT);
    if (segment == null) {
      return null;
    }
    StreamKey key = keyOf(message, WireNames.streamId(message.extras()));
    JoinedStream stream = unfinished.remove(key);
    if (stream == null || !segment.equals(Integer.toString(stream.segment() + 1))) {
      return null;
    }
    stream.nextSegment();
    return stream;
  }

  /** Takes the close of one of a stream's messages, and returns whether another one follows. */
  public boolean awaitsMore(JoinedStream stream, WireMessage closing) {
    StreamKey key = new StreamKey(stream.opening().messageId(), stream.opening().streamId());
    if (closing.extras().transport().isTrue(WireNames.CONTINUED)) {
      unfinished.put(key, stream);
      return true;
    }
    if (stream.segment() > 0 && !WireNames.CONTINUATION.equals(stream.opening().kind())) {
      joined.add(key);
    }
    return false;
  }

  /** Returns the payload to decode, or null for a piece of one or a placeholder we do not need. */
  public @Nullable Received discrete(WireMessage message) {
    Headers transport = message.extras().transport();
    String pieceOf = transport.get(WireNames.FRAGMENT_OF);
    if (pieceOf != null) {
      collect(new FragmentKey(message.name(), message.clientId(), pieceOf), message.text());
      return null;
    }
    Headers headers = message.extras().codec();
    JsonNode data = message.data();
    String standsFor = transport.get(WireNames.PLACEHOLDER_FOR);
    if (standsFor != null) {
      if (joined.remove(keyOf(message, standsFor))) {
        return null;
      }
      StringBuilder pieces =
          fragments.remove(new FragmentKey(message.name(), message.clientId(), standsFor));
      JsonNode whole = pieces == null ? null : PayloadLayout.join(standsFor, pieces.toString());
      if (whole != null) {
        headers = Headers.fromJson(whole.path(PayloadLayout.HEADERS));
        data = whole.path(PayloadLayout.DATA);
      }
    }
    if (Json.isDeeperThan(data, MAX_DEPTH)) {
      throw new TransportException(
          TransportException.BAD_REQUEST,
          "Message " + message.serial() + " is nested more than " + MAX_DEPTH + " levels deep");
    }
    return received(message, headers, data, "");
  }

  private void collect(FragmentKey key, String piece) {
    StringBuilder pieces = fragments.computeIfAbsent(key, unused -> new StringBuilder());
    if (pieces.length() + piece.length() > PayloadLayout.MAX_JSON_LENGTH) {
      throw new TransportException(
          TransportException.TOO_LARGE, "A split payload is larger than 4 MiB");
    }
    pieces.append(piece);
  }

  private static StreamKey keyOf(WireMessage message, String streamId) {
    return new StreamKey(
        message.extras().transport().getOrDefault(WireNames.MESSAGE_ID, ""), streamId);
  }
}
