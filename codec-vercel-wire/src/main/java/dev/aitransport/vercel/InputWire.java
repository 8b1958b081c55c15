package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.Received;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How each input is written and read. */
final class InputWire {
  private static final String USER_MESSAGE = "user-message";
  private static final String REGENERATE = "regenerate";
  private static final String TOOL_RESULT = "tool-result";
  private static final String TOOL_RESULT_ERROR = "tool-result-error";
  private static final String APPROVAL = "tool-approval-response";
  private static final String TEXT = "text";
  private static final String FILE = "file";
  private static final String OUTPUT = "output";
  private static final String MESSAGE = "message";

  private InputWire() {}

  static void write(UIInput input, EncoderCore core) {
    if (input instanceof UIInput.UserMessage user) {
      core.publishDiscreteBatch(writeMessage(user.message()));
    } else if (input instanceof UIInput.ToolResult result) {
      core.publishDiscrete(
          writeAnswer(
              TOOL_RESULT,
              result.toolCallId(),
              result.forkSeed(),
              Fields.object(OUTPUT, result.output()),
              Fields.object(OUTPUT, Placeholders.value(result.output()))));
    } else if (input instanceof UIInput.ToolResultError error) {
      core.publishDiscrete(
          writeAnswer(
              TOOL_RESULT_ERROR,
              error.toolCallId(),
              error.forkSeed(),
              Fields.object(MESSAGE, TextNode.valueOf(error.message())),
              Fields.object(MESSAGE, TextNode.valueOf(Placeholders.text(error.message())))));
    } else if (input instanceof UIInput.ToolApprovalResponse response) {
      core.publishDiscrete(
          Placeholders.attach(
              Payload.input(APPROVAL)
                  .withHeader(Fields.TOOL_CALL_ID, response.toolCallId())
                  .withHeader(Fields.APPROVED, Fields.flag(response.approved()))
                  .withHeader(Fields.REASON, response.reason())));
    } else {
      Values.require(input, "input");
      core.publishDiscrete(Payload.input(REGENERATE));
    }
  }

  static List<UIInput> read(Received from) {
    String call = Fields.text(from, Fields.TOOL_CALL_ID);
    return switch (from.kind()) {
      case USER_MESSAGE -> readMessage(from);
      case TOOL_RESULT ->
          List.of(
              new UIInput.ToolResult(call, from.data().path(OUTPUT), ForkSeeds.read(from.data())));
      case TOOL_RESULT_ERROR ->
          List.of(
              new UIInput.ToolResultError(
                  call, Fields.member(from, MESSAGE), ForkSeeds.read(from.data())));
      case APPROVAL ->
          List.of(
              new UIInput.ToolApprovalResponse(
                  call,
                  from.headers().isTrue(Fields.APPROVED),
                  Fields.optional(from, Fields.REASON)));
      default -> List.of();
    };
  }

  /** Returns the parts that a user may send; if there are none, one empty text. */
  static List<UIPart> userParts(UIMessage message) {
    List<UIPart> parts =
        message.parts().stream()
            .filter(
                part ->
                    part instanceof UIPart.Text
                        || part instanceof UIPart.File
                        || part instanceof UIPart.Data)
            .toList();
    return parts.isEmpty() ? List.of(new UIPart.Text("")) : parts;
  }

  private static List<Payload> writeMessage(UIMessage message) {
    Payload envelope = Payload.input(USER_MESSAGE).withHeader(Fields.MESSAGE_ID, message.id());
    List<Payload> payloads = new ArrayList<>();
    for (UIPart part : userParts(message)) {
      String metadata = payloads.isEmpty() ? Fields.json(message.metadata()) : null;
      payloads.add(writePart(part, envelope.withHeader(Fields.MESSAGE_METADATA, metadata)));
    }
    return payloads;
  }

  private static List<UIInput> readMessage(Received from) {
    UIPart part = readPart(from);
    String id = from.headers().getOrDefault(Fields.MESSAGE_ID, from.messageId());
    return part == null
        ? List.of()
        : List.of(
            new UIInput.UserMessage(
                new UIMessage(
                    id,
                    UIMessage.Role.USER,
                    List.of(part),
                    Fields.json(from, Fields.MESSAGE_METADATA))));
  }

  private static Payload writePart(UIPart part, Payload out) {
    if (part instanceof UIPart.File file) {
      return Placeholders.withFile(
          Fields.withMetadata(out, file.providerMetadata())
              .withHeader(Fields.PART_TYPE, FILE)
              .withHeader(Fields.FILENAME, file.filename()),
          file.url(),
          file.mediaType());
    }
    if (part instanceof UIPart.Data data) {
      return DiscreteChunk.withData(
          out.withHeader(Fields.PART_TYPE, TypeNames.DATA + data.name())
              .withHeader(Fields.ID, data.id()),
          data.data());
    }
    UIPart.Text text = (UIPart.Text) part;
    return Placeholders.attach(
        Fields.withMetadata(out, text.providerMetadata())
            .withHeader(Fields.PART_TYPE, TEXT)
            .withText(text.text()));
  }

  private static @Nullable UIPart readPart(Received from) {
    String type = Fields.text(from, Fields.PART_TYPE);
    if (type.startsWith(TypeNames.DATA)) {
      return new UIPart.Data(
          TypeNames.dataName(type), Fields.optional(from, Fields.ID), Fields.value(from));
    }
    return switch (type) {
      case TEXT -> new UIPart.Text(from.text(), Fields.providerMetadata(from));
      case FILE ->
          new UIPart.File(
              from.text(),
              Fields.text(from, Fields.MEDIA_TYPE),
              Fields.optional(from, Fields.FILENAME),
              Fields.providerMetadata(from));
      default -> null;
    };
  }

  private static Payload writeAnswer(
      String kind,
      String toolCallId,
      UIInput.@Nullable ForkSeed seed,
      ObjectNode data,
      ObjectNode standIn) {
    if (seed != null) {
      ForkSeeds.write(seed, data);
      ForkSeeds.writeStandIn(seed, toolCallId, standIn);
    }
    return Placeholders.attach(
        Payload.input(kind).withHeader(Fields.TOOL_CALL_ID, toolCallId).withData(data), standIn);
  }
}
