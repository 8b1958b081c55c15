package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.msgpack.core.MessageBufferPacker;
import org.msgpack.core.MessagePack;
import org.msgpack.core.MessagePacker;
import org.msgpack.core.MessageUnpacker;

/**
 * Msgpack to and from JSON trees. Ready-made readers allocate whatever length a header claims and
 * recurse without limit, so a few bytes could exhaust the heap or the stack.
 */
final class Msgpack {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final int FIRST_BUFFER = 1024;

  private final MessageUnpacker in;
  private final int length;

  private Msgpack(MessageUnpacker in, int length) {
    this.in = in;
    this.length = length;
  }

  static JsonNode read(byte[] bytes) throws IOException {
    try (MessageUnpacker in = MessagePack.newDefaultUnpacker(bytes)) {
      JsonNode value = new Msgpack(in, bytes.length).value(1);
      if (in.hasNext()) {
        throw new IOException("Bytes follow the value");
      }
      return value;
    }
  }

  static byte[] write(JsonNode value) throws IOException {
    try (MessageBufferPacker out =
        new MessagePack.PackerConfig().withBufferSize(FIRST_BUFFER).newBufferPacker()) {
      pack(value, out);
      return out.toByteArray();
    }
  }

  private JsonNode value(int depth) throws IOException {
    return switch (in.getNextFormat().getValueType()) {
      case BOOLEAN -> NODES.booleanNode(in.unpackBoolean());
      case INTEGER -> NODES.numberNode(in.unpackLong());
      case FLOAT -> NODES.numberNode(in.unpackDouble());
      case STRING -> NODES.textNode(string());
      case BINARY -> NODES.binaryNode(payload(in.unpackBinaryHeader()));
      case ARRAY -> array(checked(depth));
      case MAP -> map(checked(depth));
      // ably-js writes JavaScript's undefined as an extension.
      case NIL, EXTENSION -> {
        in.skipValue();
        yield NODES.nullNode();
      }
    };
  }

  private JsonNode array(int depth) throws IOException {
    ArrayNode array = NODES.arrayNode();
    for (int left = in.unpackArrayHeader(); left > 0; left--) {
      array.add(value(depth + 1));
    }
    return array;
  }

  private JsonNode map(int depth) throws IOException {
    ObjectNode object = NODES.objectNode();
    for (int left = in.unpackMapHeader(); left > 0; left--) {
      object.set(string(), value(depth + 1));
    }
    return object;
  }

  private String string() throws IOException {
    return new String(payload(in.unpackRawStringHeader()), StandardCharsets.UTF_8);
  }

  private byte[] payload(int size) throws IOException {
    if (size > length - in.getTotalReadBytes()) {
      throw new IOException("A value claims more bytes than are left");
    }
    return in.readPayload(size);
  }

  private static int checked(int depth) throws IOException {
    if (depth > BodyEncoding.DEEPEST) {
      throw new IOException("Nested too deeply");
    }
    return depth;
  }

  private static void pack(JsonNode value, MessagePacker out) throws IOException {
    switch (value.getNodeType()) {
      case OBJECT -> {
        out.packMapHeader(value.size());
        for (Map.Entry<String, JsonNode> member : value.properties()) {
          pack(member.getValue(), out.packString(member.getKey()));
        }
      }
      case ARRAY -> {
        out.packArrayHeader(value.size());
        for (JsonNode item : value) {
          pack(item, out);
        }
      }
      case NUMBER -> {
        if (value.isIntegralNumber() && value.canConvertToLong()) {
          out.packLong(value.longValue());
        } else {
          out.packDouble(value.doubleValue());
        }
      }
      case STRING -> out.packString(value.textValue());
      case BOOLEAN -> out.packBoolean(value.booleanValue());
      case BINARY ->
          out.packBinaryHeader(value.binaryValue().length).writePayload(value.binaryValue());
      default -> out.packNil();
    }
  }
}
