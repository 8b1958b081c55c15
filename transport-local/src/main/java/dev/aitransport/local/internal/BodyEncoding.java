package dev.aitransport.local.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import org.msgpack.core.MessagePackException;

/** The two encodings of frames and bodies. */
enum BodyEncoding {
  JSON("application/json"),
  MSGPACK("application/x-msgpack");

  static final int DEEPEST = 100;

  private static final ObjectMapper MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(DEEPEST).build())
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  final String mediaType;

  BodyEncoding(String mediaType) {
    this.mediaType = mediaType;
  }

  /** Picks by a {@code format} parameter or a media type. JSON is the default. */
  static BodyEncoding of(@Nullable String hint) {
    return hint != null && hint.contains("msgpack") ? MSGPACK : JSON;
  }

  JsonNode read(byte[] bytes) {
    try {
      return this == JSON ? MAPPER.readTree(bytes) : Msgpack.read(bytes);
    } catch (IOException | MessagePackException malformed) {
      throw ServerErrors.badRequest(
          "This is not valid " + mediaType + ", or is nested more than " + DEEPEST + " deep");
    }
  }

  byte[] write(JsonNode value) {
    try {
      return this == JSON ? MAPPER.writeValueAsBytes(value) : Msgpack.write(value);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }
}
