package dev.aitransport.cli.internal.chat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.cli.internal.Style;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.spi.Codec;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Words one snapshot of a conversation as blocks. */
final class BlockFormatter {
  private static final int LONGEST_URL = 120;

  /** The data part in which an agent keeps signatures and sealed questions. */
  private static final String KIT_NOTES = "aitransport";

  private final List<TranscriptBlock> blocks = new ArrayList<>();

  private BlockFormatter() {}

  /**
   * Words any codec's messages.
   *
   * @param runs as they stood just before the snapshot, so that no ending precedes its text
   */
  static <M> List<TranscriptBlock> of(
      List<ViewMessage<M>> snapshot,
      Map<String, RunInfo> runs,
      Codec<?, ?, ?, M> codec,
      String ownClientId) {
    BlockFormatter result = new BlockFormatter();
    Map<String, Integer> repeats = new HashMap<>();
    for (int i = 0; i < snapshot.size(); i++) {
      ViewMessage<M> shown = snapshot.get(i);
      String key = shown.id() + "#" + repeats.merge(shown.id(), 1, Integer::sum);
      RunInfo run = shown.runId() == null ? null : runs.get(shown.runId());
      boolean growing = shown.runId() != null && (run == null || run.status() == RunStatus.ACTIVE);
      if (shown.message() instanceof UIMessage message) {
        String label = label(shown, message.role() == UIMessage.Role.USER, ownClientId);
        boolean waiting = run != null && run.status() == RunStatus.SUSPENDED;
        for (int part = 0; part < message.parts().size(); part++) {
          result.addPart(key + "/" + part, label, message.parts().get(part), growing, waiting);
        }
        if (WireMetadata.unwrap(message.metadata())
            .path("finishReason")
            .asText()
            .equals("content-filter")) {
          result.blocks.add(
              new TranscriptBlock(key + "/refused", "", Style.YELLOW, "[refused]", false));
        }
      } else {
        String label = label(shown, shown.runId() == null, ownClientId);
        result.addForeign(key, label, codec.toJson(shown.message()), growing);
      }
      boolean endsRun =
          i + 1 == snapshot.size() || !Objects.equals(snapshot.get(i + 1).runId(), shown.runId());
      if (run != null && endsRun) {
        endingOf(run).ifPresent(result.blocks::add);
      }
    }
    return result.blocks;
  }

  /** Says how a run ended, unless it went well. */
  static Optional<TranscriptBlock> endingOf(RunInfo run) {
    String key = "end of " + run.id();
    return switch (run.status()) {
      case CANCELLED -> Optional.of(new TranscriptBlock(key, "", Style.YELLOW, "[stopped]", false));
      case ERROR -> {
        String reason = run.error() == null ? "" : ": " + run.error().getMessage();
        yield Optional.of(new TranscriptBlock(key, "", Style.RED, "[failed" + reason + "]", false));
      }
      case ACTIVE, SUSPENDED, COMPLETE -> Optional.empty();
    };
  }

  private static String label(ViewMessage<?> shown, boolean fromUser, String ownClientId) {
    String sender = Objects.requireNonNullElse(shown.clientId(), "someone");
    String name = !fromUser ? "agent" : sender.equals(ownClientId) ? "you" : sender;
    return shown.branchCount() == 1
        ? name
        : "%s (%d/%d)".formatted(name, shown.branch() + 1, shown.branchCount());
  }

  private void addPart(String key, String label, UIPart part, boolean growing, boolean waiting) {
    if (part instanceof UIPart.Text text) {
      blocks.add(new TranscriptBlock(key, label, Style.PLAIN, text.text(), growing));
    } else if (part instanceof UIPart.Reasoning reasoning) {
      blocks.add(new TranscriptBlock(key, "thinking", Style.DIM, reasoning.text(), growing));
    } else if (part instanceof UIPart.Tool call) {
      addCall(key, call, waiting);
    } else if (part instanceof UIPart.File file) {
      String name = Objects.requireNonNullElse(file.filename(), shorten(file.url()));
      addAside(key, "file", name + " (" + file.mediaType() + ")");
    } else if (part instanceof UIPart.SourceUrl source) {
      addAside(key, "source", shorten(source.url()));
    } else if (part instanceof UIPart.SourceDocument source) {
      addAside(key, "source", source.title());
    } else if (part instanceof UIPart.Data data && !data.name().equals(KIT_NOTES)) {
      addAside(key, "data", data.name() + " " + data.data());
    }
  }

  private void addCall(String key, UIPart.Tool call, boolean waiting) {
    if (call.state() == UIPart.ToolState.INPUT_STREAMING) {
      return;
    }
    String name = call.toolName();
    String request = call.input() == null ? name : name + " " + call.input();
    addAside(key, "tool", request);
    if (call.state() == UIPart.ToolState.APPROVAL_REQUESTED && waiting) {
      String question = "allow " + request + "? /approve or /deny [REASON]";
      blocks.add(new TranscriptBlock(key + "/approval", "tool", Style.YELLOW, question, false));
    }
    String outcome = outcomeOf(call);
    if (outcome != null) {
      addAside(key + "/" + call.state(), "tool", name + " " + outcome);
    }
  }

  private static @Nullable String outcomeOf(UIPart.Tool call) {
    return switch (call.state()) {
      case APPROVAL_RESPONDED -> "was approved";
      case OUTPUT_AVAILABLE ->
          Boolean.TRUE.equals(call.preliminary()) ? null : "gave " + call.output();
      case OUTPUT_ERROR -> "failed: " + call.errorText();
      case OUTPUT_DENIED -> "was denied";
      case INPUT_STREAMING, INPUT_AVAILABLE, APPROVAL_REQUESTED -> null;
    };
  }

  /** Of a message of unknown shape, only a member called "text" can be shown while it grows. */
  private void addForeign(String key, String label, JsonNode message, boolean growing) {
    JsonNode text = message.isTextual() ? message : message.path("text");
    if (text.isTextual()) {
      blocks.add(new TranscriptBlock(key, label, Style.PLAIN, text.textValue(), growing));
    } else if (!growing) {
      blocks.add(new TranscriptBlock(key, label, Style.PLAIN, message.toString(), false));
    }
  }

  private void addAside(String key, String label, String text) {
    blocks.add(new TranscriptBlock(key, label, Style.DIM, text, false));
  }

  private static String shorten(String url) {
    return url.length() > LONGEST_URL ? url.substring(0, LONGEST_URL) + "…" : url;
  }
}
