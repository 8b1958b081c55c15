package dev.aitransport.vercel;

import static dev.aitransport.vercel.HeaderFields.APPROVAL_ID;
import static dev.aitransport.vercel.HeaderFields.DYNAMIC;
import static dev.aitransport.vercel.HeaderFields.FILENAME;
import static dev.aitransport.vercel.HeaderFields.FINISH_REASON;
import static dev.aitransport.vercel.HeaderFields.ID;
import static dev.aitransport.vercel.HeaderFields.MEDIA_TYPE;
import static dev.aitransport.vercel.HeaderFields.MESSAGE_ID;
import static dev.aitransport.vercel.HeaderFields.PRELIMINARY;
import static dev.aitransport.vercel.HeaderFields.PROVIDER_EXECUTED;
import static dev.aitransport.vercel.HeaderFields.SOURCE_ID;
import static dev.aitransport.vercel.HeaderFields.TITLE;
import static dev.aitransport.vercel.HeaderFields.TOOL_CALL_ID;
import static dev.aitransport.vercel.HeaderFields.TOOL_NAME;
import static dev.aitransport.vercel.HeaderFields.TRANSIENT;
import static dev.aitransport.vercel.HeaderFields.flag;
import static dev.aitransport.vercel.HeaderFields.json;
import static dev.aitransport.vercel.HeaderFields.member;
import static dev.aitransport.vercel.HeaderFields.object;
import static dev.aitransport.vercel.HeaderFields.optional;
import static dev.aitransport.vercel.HeaderFields.providerMetadata;
import static dev.aitransport.vercel.HeaderFields.text;
import static dev.aitransport.vercel.HeaderFields.value;
import static dev.aitransport.vercel.HeaderFields.withMetadata;
import static dev.aitransport.vercel.HeaderFields.withValue;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.Received;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How each chunk that travels as one message is written and read. */
@SuppressWarnings("ImmutableEnumChecker")
enum DiscreteChunk {
  START(
      UIChunk.Start.class,
      (chunk, out) ->
          Placeholders.attach(
              out.withHeader(MESSAGE_ID, chunk.messageId())
                  .withHeader(HeaderFields.MESSAGE_METADATA, json(chunk.messageMetadata()))),
      in -> new UIChunk.Start(optional(in, MESSAGE_ID), json(in, HeaderFields.MESSAGE_METADATA))),

  START_STEP(UIChunk.StartStep.class, (chunk, out) -> out, in -> new UIChunk.StartStep()),

  FINISH_STEP(UIChunk.FinishStep.class, (chunk, out) -> out, in -> new UIChunk.FinishStep()),

  FINISH(
      UIChunk.Finish.class,
      (chunk, out) ->
          Placeholders.attach(
              out.withHeader(
                      FINISH_REASON,
                      chunk.finishReason() == null ? null : chunk.finishReason().wireName())
                  .withHeader(HeaderFields.MESSAGE_METADATA, json(chunk.messageMetadata()))),
      in ->
          new UIChunk.Finish(
              finishReason(text(in, FINISH_REASON)), json(in, HeaderFields.MESSAGE_METADATA))),

  MESSAGE_METADATA(
      UIChunk.MessageMetadata.class,
      (chunk, out) ->
          Placeholders.attach(
              out.withHeader(HeaderFields.MESSAGE_METADATA, json(chunk.messageMetadata()))),
      in -> {
        JsonNode metadata = json(in, HeaderFields.MESSAGE_METADATA);
        return metadata == null ? null : new UIChunk.MessageMetadata(metadata);
      }),

  ERROR(
      UIChunk.Failure.class,
      (chunk, out) -> Placeholders.attach(out.withText(chunk.errorText())),
      in -> new UIChunk.Failure(in.text())),

  ABORT(
      UIChunk.Abort.class,
      (chunk, out) ->
          Placeholders.attach(out.withText(Objects.requireNonNullElse(chunk.reason(), ""))),
      in -> new UIChunk.Abort(in.text().isEmpty() ? null : in.text())),

  FILE(
      UIChunk.File.class,
      (chunk, out) ->
          Placeholders.withFile(
              withMetadata(out, chunk.providerMetadata()), chunk.url(), chunk.mediaType()),
      in -> new UIChunk.File(in.text(), text(in, MEDIA_TYPE), providerMetadata(in))),

  SOURCE_URL(
      UIChunk.SourceUrl.class,
      (chunk, out) ->
          Placeholders.attach(
              withMetadata(out, chunk.providerMetadata())
                  .withHeader(SOURCE_ID, chunk.sourceId())
                  .withHeader(TITLE, chunk.title())
                  .withText(chunk.url()),
              TextNode.valueOf(Placeholders.url(chunk.url()))),
      in ->
          new UIChunk.SourceUrl(
              text(in, SOURCE_ID), in.text(), optional(in, TITLE), providerMetadata(in))),

  SOURCE_DOCUMENT(
      UIChunk.SourceDocument.class,
      (chunk, out) ->
          Placeholders.attach(
              withMetadata(out, chunk.providerMetadata())
                  .withHeader(SOURCE_ID, chunk.sourceId())
                  .withHeader(MEDIA_TYPE, chunk.mediaType())
                  .withHeader(TITLE, chunk.title())
                  .withHeader(FILENAME, chunk.filename())),
      in ->
          new UIChunk.SourceDocument(
              text(in, SOURCE_ID),
              text(in, MEDIA_TYPE),
              text(in, TITLE),
              optional(in, FILENAME),
              providerMetadata(in))),

  /** Its kind is {@code data-} and the value's name. */
  DATA(
      UIChunk.Data.class,
      (chunk, out) -> {
        Payload named = Payload.output(TypeNames.DATA + chunk.name()).withHeader(ID, chunk.id());
        return withData(
            chunk.isTransient() ? named.withHeader(TRANSIENT, "true").asEphemeral() : named,
            chunk.data());
      },
      in ->
          new UIChunk.Data(
              TypeNames.dataName(in.kind()),
              optional(in, ID),
              value(in),
              in.headers().isTrue(TRANSIENT))),

  TOOL_INPUT_ERROR(
      UIChunk.ToolInputError.class,
      (chunk, out) ->
          Placeholders.attach(
              withMetadata(
                      ToolInputWire.withCall(out, ToolInputWire.startOf(chunk)),
                      chunk.providerMetadata())
                  .withData(object("input", chunk.input()).put("errorText", chunk.errorText())),
              object("input", Placeholders.value(RecordChecks.orNull(chunk.input())))
                  .put("errorText", Placeholders.text(chunk.errorText()))),
      in ->
          new UIChunk.ToolInputError(
              text(in, TOOL_CALL_ID),
              text(in, TOOL_NAME),
              in.data().get("input"),
              member(in, "errorText"),
              flag(in, DYNAMIC),
              optional(in, TITLE),
              flag(in, PROVIDER_EXECUTED),
              providerMetadata(in))),

  TOOL_OUTPUT_AVAILABLE(
      UIChunk.ToolOutputAvailable.class,
      (chunk, out) ->
          Placeholders.attach(
              withResultOf(
                      out,
                      chunk.toolCallId(),
                      chunk.dynamic(),
                      chunk.providerExecuted(),
                      chunk.providerMetadata())
                  .withHeader(PRELIMINARY, flag(chunk.preliminary()))
                  .withData(object("output", chunk.output())),
              object("output", Placeholders.value(chunk.output()))),
      in ->
          new UIChunk.ToolOutputAvailable(
              text(in, TOOL_CALL_ID),
              in.data().path("output"),
              flag(in, PRELIMINARY),
              flag(in, DYNAMIC),
              flag(in, PROVIDER_EXECUTED),
              providerMetadata(in))),

  TOOL_OUTPUT_ERROR(
      UIChunk.ToolOutputError.class,
      (chunk, out) ->
          Placeholders.attach(
              withResultOf(
                      out,
                      chunk.toolCallId(),
                      chunk.dynamic(),
                      chunk.providerExecuted(),
                      chunk.providerMetadata())
                  .withData(object("errorText", TextNode.valueOf(chunk.errorText()))),
              object("errorText", TextNode.valueOf(Placeholders.text(chunk.errorText())))),
      in ->
          new UIChunk.ToolOutputError(
              text(in, TOOL_CALL_ID),
              member(in, "errorText"),
              flag(in, DYNAMIC),
              flag(in, PROVIDER_EXECUTED),
              providerMetadata(in))),

  TOOL_APPROVAL_REQUEST(
      UIChunk.ToolApprovalRequest.class,
      (chunk, out) ->
          out.withHeader(TOOL_CALL_ID, chunk.toolCallId())
              .withHeader(APPROVAL_ID, chunk.approvalId()),
      in -> new UIChunk.ToolApprovalRequest(text(in, TOOL_CALL_ID), text(in, APPROVAL_ID))),

  TOOL_OUTPUT_DENIED(
      UIChunk.ToolOutputDenied.class,
      (chunk, out) -> out.withHeader(TOOL_CALL_ID, chunk.toolCallId()),
      in -> new UIChunk.ToolOutputDenied(text(in, TOOL_CALL_ID)));

  private static final Map<Class<?>, DiscreteChunk> BY_TYPE = new HashMap<>();
  private static final Map<String, DiscreteChunk> BY_KIND = new HashMap<>();

  static {
    for (DiscreteChunk entry : values()) {
      BY_TYPE.put(entry.type, entry);
      if (entry != DATA) {
        BY_KIND.put(TypeNames.of(entry), entry);
      }
    }
  }

  private final Class<?> type;
  private final Function<UIChunk, Payload> writer;
  private final Function<Received, @Nullable UIChunk> reader;

  <C extends UIChunk> DiscreteChunk(
      Class<C> type,
      BiFunction<C, Payload, Payload> writer,
      Function<Received, @Nullable UIChunk> reader) {
    Payload empty = Payload.output(TypeNames.of(this));
    this.type = type;
    this.writer = chunk -> writer.apply(type.cast(chunk), empty);
    this.reader = reader;
  }

  /** Takes any chunk that is not part of a stream. */
  static Payload write(UIChunk chunk) {
    return requireNonNull(BY_TYPE.get(chunk.getClass())).writer.apply(chunk);
  }

  /** Returns null for a kind that is not one of these. */
  static @Nullable UIChunk read(Received payload) {
    DiscreteChunk entry =
        payload.kind().startsWith(TypeNames.DATA) ? DATA : BY_KIND.get(payload.kind());
    return entry == null ? null : entry.reader.apply(payload);
  }

  /** Sets the application's own value as the data, with a stand-in. */
  static Payload withData(Payload payload, JsonNode value) {
    Payload whole = withValue(payload, value);
    return Placeholders.attach(whole, Placeholders.value(whole.data()));
  }

  private static Payload withResultOf(
      Payload payload,
      String toolCallId,
      @Nullable Boolean dynamic,
      @Nullable Boolean providerExecuted,
      @Nullable JsonNode metadata) {
    return withMetadata(payload, metadata)
        .withHeader(TOOL_CALL_ID, toolCallId)
        .withHeader(DYNAMIC, flag(dynamic))
        .withHeader(PROVIDER_EXECUTED, flag(providerExecuted));
  }

  private static UIChunk.FinishReason finishReason(String name) {
    return Stream.of(UIChunk.FinishReason.values())
        .filter(reason -> reason.wireName().equals(name))
        .findFirst()
        .orElse(UIChunk.FinishReason.STOP);
  }
}
