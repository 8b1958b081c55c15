package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.node.NullNode;
import dev.aitransport.spi.internal.Require;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Turns a whole assistant message into the chunks that fold back into it. */
final class ReplyChunks {
  private ReplyChunks() {}

  static List<UIChunk> of(UIMessage message) {
    Require.that(
        message.role() == UIMessage.Role.ASSISTANT,
        "A reply must be an assistant message, not " + message.role());
    List<UIChunk> chunks =
        new ArrayList<>(List.of(new UIChunk.Start(message.id(), message.metadata())));
    boolean inStep = false;
    for (UIPart part : message.parts()) {
      boolean startsStep = part instanceof UIPart.StepStart;
      if (startsStep && inStep) {
        chunks.add(new UIChunk.FinishStep());
      }
      if (startsStep || !inStep) {
        chunks.add(new UIChunk.StartStep());
      }
      inStep = true;
      chunks.addAll(of(part, Integer.toString(chunks.size())));
    }
    if (inStep) {
      chunks.add(new UIChunk.FinishStep());
    }
    boolean waits = message.toolCalls().stream().anyMatch(call -> result(call).isEmpty());
    chunks.add(
        new UIChunk.Finish(
            waits ? UIChunk.FinishReason.TOOL_CALLS : UIChunk.FinishReason.STOP,
            message.metadata()));
    return chunks;
  }

  private static List<UIChunk> of(UIPart part, String id) {
    if (part instanceof UIPart.Text text) {
      return List.of(
          new UIChunk.TextStart(id, text.providerMetadata()),
          new UIChunk.TextDelta(id, text.text()),
          new UIChunk.TextEnd(id));
    } else if (part instanceof UIPart.Reasoning thought) {
      return List.of(
          new UIChunk.ReasoningStart(id, thought.providerMetadata()),
          new UIChunk.ReasoningDelta(id, thought.text()),
          new UIChunk.ReasoningEnd(id));
    } else if (part instanceof UIPart.File file) {
      return List.of(new UIChunk.File(file.url(), file.mediaType(), file.providerMetadata()));
    } else if (part instanceof UIPart.SourceUrl link) {
      return List.of(
          new UIChunk.SourceUrl(
              link.sourceId(), link.url(), link.title(), link.providerMetadata()));
    } else if (part instanceof UIPart.SourceDocument document) {
      return List.of(
          new UIChunk.SourceDocument(
              document.sourceId(),
              document.mediaType(),
              document.title(),
              document.filename(),
              document.providerMetadata()));
    } else if (part instanceof UIPart.Data data) {
      return List.of(new UIChunk.Data(data.name(), data.id(), data.data()));
    }
    return part instanceof UIPart.Tool call ? of(call) : List.of();
  }

  private static List<UIChunk> of(UIPart.Tool call) {
    List<UIChunk> chunks = new ArrayList<>();
    chunks.add(
        new UIChunk.ToolInputAvailable(
            call.toolCallId(),
            call.toolName(),
            call.input(),
            call.dynamic() ? true : null,
            call.title(),
            call.providerExecuted(),
            call.callProviderMetadata()));
    UIPart.Approval approval = call.approval();
    if (approval != null) {
      chunks.add(new UIChunk.ToolApprovalRequest(call.toolCallId(), approval.id()));
    }
    result(call).ifPresent(chunks::add);
    return chunks;
  }

  private static Optional<UIChunk> result(UIPart.Tool call) {
    String id = call.toolCallId();
    return switch (call.state()) {
      case OUTPUT_AVAILABLE ->
          Optional.of(
              new UIChunk.ToolOutputAvailable(
                  id,
                  Objects.requireNonNullElse(call.output(), NullNode.instance),
                  call.preliminary(),
                  null,
                  null,
                  call.resultProviderMetadata()));
      case OUTPUT_ERROR ->
          Optional.of(
              new UIChunk.ToolOutputError(
                  id,
                  Objects.requireNonNullElse(call.errorText(), ""),
                  null,
                  null,
                  call.resultProviderMetadata()));
      case OUTPUT_DENIED -> Optional.of(new UIChunk.ToolOutputDenied(id));
      default -> Optional.empty();
    };
  }
}
