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
              HeaderFields.object(OUTPUT, result.output()),
              HeaderFields.object(OUTPUT, Placeholders.value(result.output()))));
    } else if (input instanceof UIInput.ToolResultError error) {
      core.publishDiscrete(
          writeAnswer(
              TOOL_RESULT_ERROR,
              error.toolCallId(),
              error.forkSeed(),
              HeaderFields.object(MESSAGE, TextNode.valueOf(error.message())),
              HeaderFields.object(MESSAGE, TextNode.valueOf(Placeholders.text(error.message())))));
    } else if (input instanceof UIInput.ToolApprovalResponse response) {
      core.publishDiscrete(
          Placeholders.attach(
              Payload.input(APPROVAL)
                  .withHeader(HeaderFields.TOOL_CALL_ID, response.toolCallId())
                  .withHeader(HeaderFields.APPROVED, HeaderFields.flag(response.approved()))
                  .withHeader(HeaderFields.REASON, response.reason())));
    } else {
      RecordChecks.require(input, "input");
      core.publishDiscrete(Payload.input(REGENERATE));
    }
  }

  static List<UIInput> read(Received from) {
    String call = HeaderFields.text(from, HeaderFields.TOOL_CALL_ID);
    return switch (from.kind()) {
      case USER_MESSAGE -> readMessage(from);
      case TOOL_RESULT ->
          List.of(
              new UIInput.ToolResult(call, from.data().path(OUTPUT), ForkSeeds.read(from.data())));
      case TOOL_RESULT_ERROR ->
          List.of(
              new UIInput.ToolResultError(
                  call, HeaderFields.member(from, MESSAGE), ForkSeeds.read(from.data())));
      case APPROVAL ->
          List.of(
              new UIInput.ToolApprovalResponse(
                  call,
                  from.headers().isTrue(HeaderFields.APPROVED),
                  HeaderFields.optional(from, HeaderFields.REASON)));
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
    Payload envelope =
        Payload.input(USER_MESSAGE).withHeader(HeaderFields.MESSAGE_ID, message.id());
    List<Payload> payloads = new ArrayList<>();
    for (UIPart part : userParts(message)) {
      String metadata = payloads.isEmpty() ? HeaderFields.json(message.metadata()) : null;
      payloads.add(writePart(part, envelope.withHeader(HeaderFields.MESSAGE_METADATA, metadata)));
    }
    return payloads;
  }

  private static List<UIInput> readMessage(Received from) {
    UIPart part = readPart(from);
    String id = from.headers().getOrDefault(HeaderFields.MESSAGE_ID, from.messageId());
    return part == null
        ? List.of()
        : List.of(
            new UIInput.UserMessage(
                new UIMessage(
                    id,
                    UIMessage.Role.USER,
                    List.of(part),
                    HeaderFields.json(from, HeaderFields.MESSAGE_METADATA))));
  }

  private static Payload writePart(UIPart part, Payload out) {
    if (part instanceof UIPart.File file) {
      return Placeholders.withFile(
          HeaderFields.withMetadata(out, file.providerMetadata())
              .withHeader(HeaderFields.PART_TYPE, FILE)
              .withHeader(HeaderFields.FILENAME, file.filename()),
          file.url(),
          file.mediaType());
    }
    if (part instanceof UIPart.Data data) {
      return DiscreteChunk.withData(
          out.withHeader(HeaderFields.PART_TYPE, TypeNames.DATA + data.name())
              .withHeader(HeaderFields.ID, data.id()),
          data.data());
    }
    UIPart.Text text = (UIPart.Text) part;
    return Placeholders.attach(
        HeaderFields.withMetadata(out, text.providerMetadata())
            .withHeader(HeaderFields.PART_TYPE, TEXT)
            .withText(text.text()));
  }

  private static @Nullable UIPart readPart(Received from) {
    String type = HeaderFields.text(from, HeaderFields.PART_TYPE);
    if (type.startsWith(TypeNames.DATA)) {
      return new UIPart.Data(
          TypeNames.dataName(type),
          HeaderFields.optional(from, HeaderFields.ID),
          HeaderFields.value(from));
    }
    return switch (type) {
      case TEXT -> new UIPart.Text(from.text(), HeaderFields.providerMetadata(from));
      case FILE ->
          new UIPart.File(
              from.text(),
              HeaderFields.text(from, HeaderFields.MEDIA_TYPE),
              HeaderFields.optional(from, HeaderFields.FILENAME),
              HeaderFields.providerMetadata(from));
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
        Payload.input(kind).withHeader(HeaderFields.TOOL_CALL_ID, toolCallId).withData(data),
        standIn);
  }
}
