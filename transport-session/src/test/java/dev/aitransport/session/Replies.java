package dev.aitransport.session;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.vercel.UIChunk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The chunks of typical replies. */
final class Replies {
  static final JsonNode BERN = JsonNodeFactory.instance.objectNode().put("city", "Bern");

  private Replies() {}

  static List<UIChunk> answer(String... deltas) {
    List<UIChunk> chunks = unfinished(deltas);
    chunks.addAll(
        List.of(
            new UIChunk.TextEnd("t"),
            new UIChunk.FinishStep(),
            new UIChunk.Finish(UIChunk.FinishReason.STOP)));
    return chunks;
  }

  static List<UIChunk> unfinished(String... deltas) {
    List<UIChunk> chunks =
        new ArrayList<>(
            List.of(new UIChunk.Start(), new UIChunk.StartStep(), new UIChunk.TextStart("t")));
    Arrays.stream(deltas).forEach(delta -> chunks.add(new UIChunk.TextDelta("t", delta)));
    return chunks;
  }

  static List<UIChunk> toolCall(String callId, boolean needsApproval) {
    List<UIChunk> chunks =
        new ArrayList<>(
            List.of(
                new UIChunk.Start(),
                new UIChunk.StartStep(),
                new UIChunk.ToolInputAvailable(callId, "book", BERN)));
    if (needsApproval) {
      chunks.add(new UIChunk.ToolApprovalRequest(callId, "approval-" + callId));
    }
    chunks.addAll(
        List.of(new UIChunk.FinishStep(), new UIChunk.Finish(UIChunk.FinishReason.TOOL_CALLS)));
    return chunks;
  }

  static String[] words(int count) {
    return IntStream.range(0, count).mapToObj(i -> "w" + i + " ").toArray(String[]::new);
  }
}
