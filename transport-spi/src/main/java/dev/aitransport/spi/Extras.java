package dev.aitransport.spi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.internal.Utf8;
import dev.aitransport.spi.internal.WireNames;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A message's {@code extras}: the two header tiers under {@code ai}, and whatever else it holds.
 */
public final class Extras {
  /** No extras. */
  public static final Extras NONE = new Extras(Headers.EMPTY, Headers.EMPTY, false, null);

  static {
    WireNames.readOriginalsWith(
        extras -> extras.original == null ? MissingNode.getInstance() : extras.original);
  }

  private final Headers transport;
  private final Headers codec;
  private final boolean ephemeral;
  private final @Nullable ObjectNode original;
  private int size = -1;

  private Extras(
      Headers transport, Headers codec, boolean ephemeral, @Nullable ObjectNode original) {
    this.transport = transport;
    this.codec = codec;
    this.ephemeral = ephemeral;
    this.original = original;
  }

  /** Returns extras that hold the two tiers. */
  public static Extras of(Headers transport, Headers codec) {
    return new Extras(transport, codec, false, null);
  }

  /** Reads extras as they are on the wire, and takes ownership of the node. Never throws. */
  public static Extras fromJson(JsonNode json) {
    if (!(json instanceof ObjectNode object) || object.isEmpty()) {
      return NONE;
    }
    JsonNode ai = object.path("ai");
    Headers transport = Headers.fromJson(ai.path("transport"));
    Headers codec = Headers.fromJson(ai.path("codec"));
    // The node is several times the size of its headers, so it is kept only if it holds more.
    boolean onlyHeaders =
        object.size() == 1
            && !transport.isEmpty()
            && ai.size() == (codec.isEmpty() ? 1 : 2)
            && ai.path("transport").size() == transport.size()
            && ai.path("codec").size() == codec.size();
    return new Extras(
        transport, codec, object.path("ephemeral").booleanValue(), onlyHeaders ? null : object);
  }

  /** Returns the tiers of these extras, marked to reach live subscribers but not history. */
  public Extras asEphemeral() {
    return new Extras(transport, codec, true, null);
  }

  /** Returns the tier that sessions and cores write: routing and stream state. */
  public Headers transport() {
    return transport;
  }

  /** Returns the tier that codecs write. */
  public Headers codec() {
    return codec;
  }

  /** Returns whether the message is kept out of history. */
  public boolean isEphemeral() {
    return ephemeral;
  }

  /** Returns whether there is nothing at all in these extras. */
  public boolean isEmpty() {
    return original == null && !ephemeral && transport.isEmpty() && codec.isEmpty();
  }

  /** Returns the extras as they are on the wire. The caller must not change the node. */
  public ObjectNode toJson() {
    if (original != null) {
      return original;
    }
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    if (!transport.isEmpty()) {
      transport.asMap().forEach(json.withObjectProperty("ai").putObject("transport")::put);
    }
    if (!codec.isEmpty()) {
      codec.asMap().forEach(json.withObjectProperty("ai").putObject("codec")::put);
    }
    return ephemeral ? json.put("ephemeral", true) : json;
  }

  /** Returns the bytes that these extras count towards Ably's message size. */
  public int size() {
    if (size < 0) {
      size = isEmpty() ? 0 : Utf8.length(toJson().toString());
    }
    return size;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof Extras that && toJson().equals(that.toJson()));
  }

  @Override
  public int hashCode() {
    return Objects.hash(transport, codec, ephemeral);
  }

  @Override
  public String toString() {
    return toJson().toString();
  }
}
