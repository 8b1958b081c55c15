package dev.aitransport.vercel;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.Received;
import dev.aitransport.spi.TransportException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads a tool call's arguments. Readers parse the streamed text, so a stream is made to
 * end in the arguments that the call was finally given.
 */
final class ToolInputWire {
  static final String KIND = "tool-input";

  /** Ours: the end of a stream whose text is not the arguments, or whose metadata is too large. */
  static final String END = "tool-input-available";

  private final EncoderCore core;
  private final Map<String, Open> open = new HashMap<>();

  private record Open(UIChunk.ToolInputStart start, StringBuilder text) {}

  ToolInputWire(EncoderCore core) {
    this.core = core;
  }

  void writeStart(UIChunk.ToolInputStart start) {
    JsonNode metadata = start.providerMetadata();
    core.startStream(
        start.toolCallId(),
        HeaderFields.withMetadata(
                withCall(Payload.output(KIND), start),
                HeaderFields.fitsInStream(metadata) ? metadata : null)
            .withPlaceholder(placeholder(start)));
    open.put(start.toolCallId(), new Open(start, new StringBuilder()));
  }

  static UIChunk.ToolInputStart readStart(Received from) {
    return new UIChunk.ToolInputStart(
        id(from),
        HeaderFields.text(from, HeaderFields.TOOL_NAME),
        HeaderFields.flag(from, HeaderFields.DYNAMIC),
        HeaderFields.optional(from, HeaderFields.TITLE),
        HeaderFields.flag(from, HeaderFields.PROVIDER_EXECUTED),
        HeaderFields.providerMetadata(from));
  }

  void writeDelta(String toolCallId, String delta) {
    Open stream = open.get(toolCallId);
    if (stream == null) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "The input of tool call '" + toolCallId + "' is not open; send tool-input-start first");
    }
    core.appendStream(toolCallId, delta);
    stream.text().append(delta);
  }

  void writeAvailable(UIChunk.ToolInputAvailable call) {
    JsonNode input = call.input() == null ? null : RecordChecks.sendable(call.input());
    if (!open.containsKey(call.toolCallId())) {
      UIChunk.ToolInputStart start = startOf(call);
      if (input != null && (input.isContainerNode() || input.isTextual())) {
        core.publishDiscrete(
            HeaderFields.withMetadata(
                    withCall(Payload.output(KIND), start), call.providerMetadata())
                .withData(input)
                .withPlaceholder(placeholder(start)));
        return;
      }
      // Ably carries no number, boolean or null as data, but every reader parses a stream.
      writeStart(start);
    }
    close(requireNonNull(open.get(call.toolCallId())), call);
    open.remove(call.toolCallId());
  }

  private void close(Open stream, UIChunk.ToolInputAvailable call) {
    String id = call.toolCallId();
    JsonNode input = call.input();
    JsonNode metadata =
        call.providerMetadata() != null
            ? call.providerMetadata()
            : stream.start().providerMetadata();
    if (complete(id, stream.text().toString(), input) && HeaderFields.fitsInStream(metadata)) {
      core.closeStream(id, Headers.EMPTY.withJson(HeaderFields.PROVIDER_METADATA, metadata));
      return;
    }
    core.closeStream(id, Headers.EMPTY.with(HeaderFields.END_FOLLOWS, "true"));
    core.publishDiscrete(
        HeaderFields.withMetadata(withCall(Payload.output(END), stream.start()), metadata)
            .withData(HeaderFields.object("input", input)));
  }

  /** Appends what the text lacks of the input, and returns false if no addition would do. */
  private boolean complete(String id, String text, @Nullable JsonNode input) {
    JsonNode streamed = RecordChecks.parseArguments(text);
    if (input == null || input.equals(streamed)) {
      return Objects.equals(input, streamed);
    }
    String whole = input.toString();
    if (text.isBlank() || whole.startsWith(text)) {
      String rest = text.isBlank() ? whole : whole.substring(text.length());
      core.appendStream(id, rest);
      return RecordChecks.parse(text + rest) != null;
    }
    // Jackson tells 1 from 1L, which JSON does not.
    return streamed != null && streamed.equals(RecordChecks.parse(whole));
  }

  static UIChunk readAvailable(Received from, @Nullable JsonNode input) {
    UIChunk.ToolInputStart call = readStart(from);
    return new UIChunk.ToolInputAvailable(
        call.toolCallId(),
        call.toolName(),
        input,
        call.dynamic(),
        call.title(),
        call.providerExecuted(),
        call.providerMetadata());
  }

  /** Cancels the stream, if any, of a call that has failed. */
  void abandon(String toolCallId) {
    if (open.remove(toolCallId) != null) {
      core.cancelStream(toolCallId);
    }
  }

  /** Notes that the core has cancelled every stream. */
  void forgetAll() {
    open.clear();
  }

  static String id(Received from) {
    return from.headers().getOrDefault(HeaderFields.TOOL_CALL_ID, from.streamId());
  }

  static Payload withCall(Payload payload, UIChunk.ToolInputStart call) {
    return payload
        .withHeader(HeaderFields.TOOL_CALL_ID, call.toolCallId())
        .withHeader(HeaderFields.TOOL_NAME, call.toolName())
        .withHeader(HeaderFields.DYNAMIC, HeaderFields.flag(call.dynamic()))
        .withHeader(HeaderFields.TITLE, call.title())
        .withHeader(HeaderFields.PROVIDER_EXECUTED, HeaderFields.flag(call.providerExecuted()));
  }

  static UIChunk.ToolInputStart startOf(UIChunk.ToolInputAvailable call) {
    return new UIChunk.ToolInputStart(
        call.toolCallId(),
        call.toolName(),
        call.dynamic(),
        call.title(),
        call.providerExecuted(),
        call.providerMetadata());
  }

  static UIChunk.ToolInputStart startOf(UIChunk.ToolInputError call) {
    return new UIChunk.ToolInputStart(
        call.toolCallId(),
        call.toolName(),
        call.dynamic(),
        call.title(),
        call.providerExecuted(),
        call.providerMetadata());
  }

  /**
   * An input error is the only chunk that finishes the part which the stream opened, rather than
   * adding another. It also keeps a front end from running a tool with the stand-in as arguments.
   * The call's approval request or output replaces the error.
   */
  private static Payload placeholder(UIChunk.ToolInputStart call) {
    return Placeholders.shortHeaders(
            withCall(Payload.output(TypeNames.of(DiscreteChunk.TOOL_INPUT_ERROR)), call))
        .withData(
            HeaderFields.object("input", Placeholders.value())
                .put("errorText", Placeholders.NOTICE));
  }
}
