package dev.aitransport.spi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.internal.WireNames;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a codec puts in one message: its kind, its own headers and its data. Instances are
 * immutable. Payloads have no transport tier, so a codec cannot disturb a run's routing.
 */
public final class Payload {
  private static final JsonNode NO_TEXT = TextNode.valueOf("");

  private final boolean input;
  private final Headers headers;
  private final JsonNode data;
  private final boolean ephemeral;
  private final @Nullable Payload placeholder;

  private Payload(
      boolean input,
      Headers headers,
      JsonNode data,
      boolean ephemeral,
      @Nullable Payload placeholder) {
    this.input = input;
    this.headers = headers;
    this.data = data;
    this.ephemeral = ephemeral;
    this.placeholder = placeholder;
  }

  /** Starts a payload from a client to the agent. */
  public static Payload input(String kind) {
    return new Payload(true, Headers.EMPTY.with(WireNames.KIND, kind), NO_TEXT, false, null);
  }

  /** Starts a payload from the agent to its readers. */
  public static Payload output(String kind) {
    return new Payload(false, Headers.EMPTY.with(WireNames.KIND, kind), NO_TEXT, false, null);
  }

  /** Adds a codec header, unless the value is null. */
  public Payload withHeader(String name, @Nullable String value) {
    return new Payload(input, headers.with(name, value), data, ephemeral, placeholder);
  }

  /** Adds codec headers. */
  public Payload withHeaders(Headers more) {
    return new Payload(input, headers.merge(more), data, ephemeral, placeholder);
  }

  /** Sets the data to text. */
  public Payload withText(String text) {
    return withData(TextNode.valueOf(text));
  }

  /**
   * Sets the data.
   *
   * @throws TransportException unless it is text, an object or an array, which is all Ably carries
   */
  public Payload withData(JsonNode value) {
    if (!value.isTextual() && !value.isContainerNode()) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "Message data must be text, an object or an array, not "
              + value.getNodeType()
              + "; wrap it in an object");
    }
    return new Payload(input, headers, value, ephemeral, placeholder);
  }

  /** Marks the payload to reach live followers of a run only: it never enters a conversation. */
  public Payload asEphemeral() {
    return new Payload(input, headers, data, true, placeholder);
  }

  /**
   * Sets the small stand-in that readers get if this payload has to be split and they cannot join
   * the pieces, as the JavaScript SDK cannot. The default keeps the short headers and has a notice
   * as its data.
   */
  public Payload withPlaceholder(Payload standIn) {
    return new Payload(input, headers, data, ephemeral, standIn);
  }

  /** Returns whether this goes from a client to the agent. */
  public boolean isInput() {
    return input;
  }

  /** Returns the codec headers, {@code kind} among them. */
  public Headers headers() {
    return headers;
  }

  /** Returns the data. */
  public JsonNode data() {
    return data;
  }

  /** Returns whether the payload is kept out of history. */
  public boolean isEphemeral() {
    return ephemeral;
  }

  /** Returns the stand-in, if one was set. */
  public Optional<Payload> placeholder() {
    return Optional.ofNullable(placeholder);
  }
}
