package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one step of an assistant message, and how they read as a round.
 *
 * @param metadata the message's metadata, for its last step only
 * @param started the approved calls that an agent has begun to run
 */
record RoundParts(List<UIPart> parts, @Nullable JsonNode metadata, Set<String> started) {
  private static final String DENIED = "The user denied this call.";

  /** Splits a message at its steps. Sources that precede the first step belong to it. */
  static List<RoundParts> of(UIMessage message, Set<String> started) {
    List<RoundParts> rounds = new ArrayList<>();
    List<UIPart> parts = new ArrayList<>();
    boolean hasContent = false;
    for (UIPart part : message.parts()) {
      if (!(part instanceof UIPart.StepStart)) {
        parts.add(part);
        hasContent |= !isSource(part);
      } else if (hasContent) {
        rounds.add(new RoundParts(parts, null, started));
        parts = new ArrayList<>();
        hasContent = false;
      }
    }
    rounds.add(new RoundParts(parts, message.metadata(), started));
    return rounds;
  }

  /**
   * Splits a message for showing, where an empty last step leaves its metadata to the one before.
   */
  static List<RoundParts> shown(UIMessage message, Set<String> started) {
    List<RoundParts> rounds = of(message, started);
    int last = rounds.size() - 1;
    if (last > 0 && rounds.get(last).parts().isEmpty()) {
      rounds.remove(last);
      rounds.set(
          last - 1, new RoundParts(rounds.get(last - 1).parts(), message.metadata(), started));
    }
    return rounds;
  }

  private static boolean isSource(UIPart part) {
    return part instanceof UIPart.SourceUrl || part instanceof UIPart.SourceDocument;
  }

  /** Returns the assistant message and its results, or nothing for a step without parts. */
  <M> List<M> toMessages(MessageMapper<M> mapper) {
    if (parts.isEmpty()) {
      return List.of();
    }
    List<M> messages = new ArrayList<>();
    messages.add(mapper.writeRound(round()));
    List<ToolResult> results = results();
    if (!results.isEmpty()) {
      messages.addAll(mapper.writeResults(results));
    }
    return messages;
  }

  Round round() {
    String text = "";
    String reasoning = "";
    String signature = null;
    List<ToolCall> calls = new ArrayList<>();
    List<UIPart.File> files = new ArrayList<>();
    Map<String, Object> attributes = new LinkedHashMap<>();
    for (UIPart part : parts) {
      JsonNode notes = MissingNode.getInstance();
      if (part instanceof UIPart.Text piece) {
        text = join(text, piece.text());
        notes = WireMetadata.unwrap(piece.providerMetadata());
      } else if (part instanceof UIPart.Reasoning piece) {
        reasoning = join(reasoning, piece.text());
        notes = reasoningNotes(piece.providerMetadata());
      } else if (part instanceof UIPart.Data data && data.name().equals(NoteKeys.NAMESPACE)) {
        notes = data.data();
        for (String key :
            List.of(NoteKeys.QUESTION, NoteKeys.REJECTED, NoteKeys.SEALED, NoteKeys.ALONE)) {
          if (notes.hasNonNull(key)) {
            attributes.put(NoteKeys.PREFIX + key, NoteKeys.plain(notes.get(key)));
          }
        }
      } else if (part instanceof UIPart.Tool tool) {
        calls.add(callOf(tool));
      } else if (part instanceof UIPart.File file) {
        files.add(file);
      }
      if (notes.path(NoteKeys.SIGNATURE).isTextual()) {
        signature = notes.path(NoteKeys.SIGNATURE).textValue();
      }
      attributes.putAll(WireMetadata.attributesOf(notes));
    }
    annotate(attributes);
    return new Round(text, reasoning, signature, calls, files, attributes);
  }

  private static String join(String before, String more) {
    return before.isEmpty() ? more : before + more;
  }

  /** An agent on the AI SDK files Anthropic's signature under the provider's name. */
  private static JsonNode reasoningNotes(@Nullable JsonNode metadata) {
    JsonNode ours = WireMetadata.unwrap(metadata);
    return metadata != null && ours.isMissingNode() ? metadata.path("anthropic") : ours;
  }

  private void annotate(Map<String, Object> attributes) {
    Map<String, String> open = new LinkedHashMap<>();
    List<Object> sources = new ArrayList<>();
    for (UIPart part : parts) {
      if (isSource(part)) {
        sources.add(NoteKeys.plain(part));
      } else if (part instanceof UIPart.Tool tool && resultOf(tool) == null) {
        open.put(tool.toolCallId(), stateOf(tool).label);
      }
    }
    if (!open.isEmpty()) {
      attributes.put(NoteKeys.OPEN_CALLS, Collections.unmodifiableMap(open));
    }
    if (!sources.isEmpty()) {
      attributes.put(NoteKeys.PREFIX + NoteKeys.SOURCES, List.copyOf(sources));
    }
    JsonNode notes = WireMetadata.unwrap(metadata);
    for (String key : List.of(NoteKeys.MODEL, NoteKeys.USAGE, NoteKeys.FINISH_REASON)) {
      if (notes.hasNonNull(key)) {
        attributes.put(NoteKeys.PREFIX + key, NoteKeys.plain(notes.get(key)));
      }
    }
  }

  private CallState stateOf(UIPart.Tool tool) {
    UIPart.Approval approval = tool.approval();
    if (tool.state() == UIPart.ToolState.INPUT_STREAMING) {
      return CallState.STREAMING;
    }
    if (approval == null || approval.id().isEmpty()) {
      return CallState.WAITING;
    }
    if (!Boolean.TRUE.equals(approval.approved())) {
      return CallState.APPROVAL_REQUESTED;
    }
    return started.contains(tool.toolCallId()) ? CallState.STARTED : CallState.APPROVED;
  }

  /** The model's own spelling is used only if it means what readers were shown. */
  private static ToolCall callOf(UIPart.Tool tool) {
    JsonNode input = tool.input();
    String arguments;
    if (input == null) {
      arguments = tool.state() == UIPart.ToolState.INPUT_STREAMING ? "" : "{}";
    } else {
      String spelt =
          WireMetadata.unwrap(tool.callProviderMetadata()).path(NoteKeys.ARGUMENTS).textValue();
      if (spelt != null && input.equals(Json.parseOrNull(spelt))) {
        arguments = spelt;
      } else {
        arguments = input.isTextual() && isInvalid(input) ? input.textValue() : input.toString();
      }
    }
    return new ToolCall(tool.toolCallId(), tool.toolName(), arguments);
  }

  private static boolean isInvalid(JsonNode text) {
    return Json.parseOrNull(text.textValue()) == null;
  }

  List<ToolResult> results() {
    List<ToolResult> results = new ArrayList<>();
    for (UIPart part : parts) {
      ToolResult result = part instanceof UIPart.Tool tool ? resultOf(tool) : null;
      if (result != null) {
        results.add(result);
      }
    }
    return results;
  }

  private static @Nullable ToolResult resultOf(UIPart.Tool tool) {
    ToolCall call = new ToolCall(tool.toolCallId(), tool.toolName(), "");
    return switch (tool.state()) {
      case OUTPUT_AVAILABLE -> outputOf(tool);
      case OUTPUT_ERROR ->
          ToolResult.failure(
                  call, Objects.requireNonNullElse(tool.errorText(), LoopSettings.TOOL_FAILED))
              .withAttributes(
                  Seals.attributesIn(WireMetadata.unwrap(tool.resultProviderMetadata())));
      case OUTPUT_DENIED -> ToolResult.failure(call, denial(tool.approval()));
      default -> null;
    };
  }

  /** A preliminary output is only progress: the call has no result yet. */
  private static @Nullable ToolResult outputOf(UIPart.Tool tool) {
    if (Boolean.TRUE.equals(tool.preliminary())) {
      return null;
    }
    JsonNode output = Objects.requireNonNullElse(tool.output(), NullNode.getInstance());
    JsonNode notes = WireMetadata.unwrap(tool.resultProviderMetadata());
    boolean quoted = notes.path(NoteKeys.QUOTED).booleanValue() && output.isTextual();
    return new ToolResult(
        tool.toolCallId(), tool.toolName(), output, false, quoted, Seals.attributesIn(notes));
  }

  private static String denial(UIPart.@Nullable Approval approval) {
    String reason = approval == null ? null : approval.reason();
    return reason == null || reason.isBlank() ? DENIED : DENIED + " Reason: " + reason;
  }
}
