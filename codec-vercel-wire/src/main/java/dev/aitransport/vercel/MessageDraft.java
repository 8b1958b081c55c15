package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.vercel.UIPart.ToolState;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One message while chunks are folded into it. Chunks for a part that is not open do nothing. */
final class MessageDraft {
  private final String key;
  private final UIMessage.Role role;
  private final PartList parts = new PartList();
  private final Map<String, GrowingPart> texts = new HashMap<>();
  private final Map<String, GrowingPart> reasonings = new HashMap<>();
  private final Map<String, GrowingPart> arguments = new HashMap<>();
  private final Map<String, Integer> calls = new HashMap<>();
  private final Map<DataKey, Integer> data = new HashMap<>();
  private String id;
  private @Nullable JsonNode metadata;
  private @Nullable CodecMessage<UIMessage> snapshot;

  private record DataKey(String name, String id) {}

  MessageDraft(String key, String id, UIMessage.Role role) {
    this.key = key;
    this.id = id;
    this.role = role;
  }

  String key() {
    return key;
  }

  UIMessage.Role role() {
    return role;
  }

  CodecMessage<UIMessage> snapshot() {
    if (snapshot == null) {
      snapshot = new CodecMessage<>(key, new UIMessage(id, role, parts.snapshot(), metadata));
    }
    return snapshot;
  }

  void add(UIPart part) {
    if (part instanceof UIPart.Tool call) {
      arguments.remove(call.toolCallId());
      calls.put(call.toolCallId(), parts.size());
    }
    parts.add(part);
    snapshot = null;
  }

  /** Replaces the metadata, unless the value is absent or JSON's null. */
  void setMetadata(@Nullable JsonNode value) {
    if (value != null && !value.isNull()) {
      metadata = value;
      snapshot = null;
    }
  }

  /** Returns the latest call with this id. */
  UIPart.@Nullable Tool call(String toolCallId) {
    Integer index = calls.get(toolCallId);
    return index == null ? null : (UIPart.Tool) parts.get(index);
  }

  boolean holds(String toolCallId) {
    return calls.containsKey(toolCallId);
  }

  /** Changes the latest call with this id, if there is one, and ends its stream. */
  void change(String toolCallId, UnaryOperator<UIPart.Tool> change) {
    Integer index = calls.get(toolCallId);
    if (index != null) {
      arguments.remove(toolCallId);
      parts.set(index, change.apply((UIPart.Tool) parts.get(index)));
      snapshot = null;
    }
  }

  /** Folds a token, and returns false for any other chunk. */
  boolean foldDelta(UIChunk chunk) {
    if (chunk instanceof UIChunk.TextDelta delta) {
      append(texts.get(delta.id()), delta.delta());
    } else if (chunk instanceof UIChunk.ReasoningDelta delta) {
      append(reasonings.get(delta.id()), delta.delta());
    } else if (chunk instanceof UIChunk.ToolInputDelta delta) {
      append(arguments.get(delta.toolCallId()), delta.inputTextDelta());
    } else {
      return false;
    }
    return true;
  }

  /** Folds any chunk but a token or a tool's output. */
  void fold(UIChunk chunk) {
    snapshot = null;
    if (chunk instanceof UIChunk.Start start) {
      id = Objects.requireNonNullElse(start.messageId(), id);
      setMetadata(start.messageMetadata());
    } else if (chunk instanceof UIChunk.StartStep) {
      add(new UIPart.StepStart());
    } else if (chunk instanceof UIChunk.FinishStep) {
      texts.clear();
      reasonings.clear();
    } else if (chunk instanceof UIChunk.Finish finish) {
      setMetadata(finish.messageMetadata());
    } else if (chunk instanceof UIChunk.MessageMetadata replacement) {
      setMetadata(replacement.messageMetadata());
    } else {
      foldProse(chunk);
      foldCall(chunk);
      foldContent(chunk);
    }
  }

  private void foldProse(UIChunk chunk) {
    if (chunk instanceof UIChunk.TextStart start) {
      texts.put(start.id(), parts.open(text -> new UIPart.Text(text, start.providerMetadata())));
    } else if (chunk instanceof UIChunk.TextEnd end) {
      close(texts.remove(end.id()), end.providerMetadata(), UIPart.Text::new);
    } else if (chunk instanceof UIChunk.ReasoningStart start) {
      reasonings.put(
          start.id(), parts.open(text -> new UIPart.Reasoning(text, start.providerMetadata())));
    } else if (chunk instanceof UIChunk.ReasoningEnd end) {
      close(reasonings.remove(end.id()), end.providerMetadata(), UIPart.Reasoning::new);
    }
  }

  private void foldCall(UIChunk chunk) {
    if (chunk instanceof UIChunk.ToolInputStart start) {
      UIPart.Tool call = opened(start);
      calls.put(start.toolCallId(), parts.size());
      arguments.put(
          start.toolCallId(),
          parts.open(text -> call.withInput(ToolState.INPUT_STREAMING, parseIfWhole(text))));
    } else if (chunk instanceof UIChunk.ToolInputAvailable whole) {
      if (!arguments.containsKey(whole.toolCallId())) {
        add(opened(ToolInputWire.startOf(whole)));
      }
      change(
          whole.toolCallId(), call -> withArguments(call, whole.input(), whole.providerMetadata()));
    } else if (chunk instanceof UIChunk.ToolInputError error) {
      if (!holds(error.toolCallId())) {
        add(opened(ToolInputWire.startOf(error)));
      }
      change(
          error.toolCallId(),
          call ->
              withArguments(call, error.input(), error.providerMetadata())
                  .withError(error.errorText()));
    } else if (chunk instanceof UIChunk.ToolApprovalRequest request) {
      change(
          request.toolCallId(),
          call -> call.withApproval(new UIPart.Approval(request.approvalId(), null, null)));
    } else if (chunk instanceof UIChunk.ToolOutputDenied denied) {
      change(denied.toolCallId(), MessageDraft::denied);
    }
  }

  private void foldContent(UIChunk chunk) {
    if (chunk instanceof UIChunk.File file) {
      add(new UIPart.File(file.url(), file.mediaType(), null, file.providerMetadata()));
    } else if (chunk instanceof UIChunk.SourceUrl source) {
      add(
          new UIPart.SourceUrl(
              source.sourceId(), source.url(), source.title(), source.providerMetadata()));
    } else if (chunk instanceof UIChunk.SourceDocument source) {
      add(
          new UIPart.SourceDocument(
              source.sourceId(),
              source.mediaType(),
              source.title(),
              source.filename(),
              source.providerMetadata()));
    } else if (chunk instanceof UIChunk.Data value) {
      UIPart part = new UIPart.Data(value.name(), value.id(), value.data());
      Integer earlier =
          value.id() == null
              ? null
              : data.putIfAbsent(new DataKey(value.name(), value.id()), parts.size());
      if (earlier == null) {
        add(part);
      } else {
        parts.set(earlier, part);
      }
    }
  }

  private void append(@Nullable GrowingPart part, String more) {
    if (part != null) {
      parts.append(part, more);
      snapshot = null;
    }
  }

  private void close(
      @Nullable GrowingPart part,
      @Nullable JsonNode closing,
      BiFunction<String, JsonNode, UIPart> build) {
    if (part != null) {
      parts.set(
          part.index(),
          closing == null ? part.snapshot().get() : build.apply(part.text(), closing));
    }
  }

  private static UIPart.Tool opened(UIChunk.ToolInputStart start) {
    return new UIPart.Tool(
        start.toolCallId(),
        start.toolName(),
        ToolState.INPUT_STREAMING,
        null,
        null,
        null,
        null,
        null,
        Objects.equals(start.dynamic(), true),
        start.title(),
        start.providerExecuted(),
        start.providerMetadata(),
        null);
  }

  private static UIPart.Tool withArguments(
      UIPart.Tool call, @Nullable JsonNode input, @Nullable JsonNode metadata) {
    UIPart.Tool whole = call.withInput(ToolState.INPUT_AVAILABLE, input);
    return metadata == null ? whole : whole.withCallProviderMetadata(metadata);
  }

  private static UIPart.Tool denied(UIPart.Tool call) {
    UIPart.Approval asked = call.approval();
    return call.withApproval(
        asked == null
            ? new UIPart.Approval("", false, null)
            : new UIPart.Approval(asked.id(), false, asked.reason()));
  }

  /** Spares the parser, and its exception, an object that plainly has not ended. */
  private static @Nullable JsonNode parseIfWhole(String text) {
    return text.startsWith("{") && !text.stripTrailing().endsWith("}")
        ? null
        : RecordChecks.parse(text);
  }
}
