package dev.aitransport.vercel;

import dev.aitransport.vercel.UIPart.ToolState;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Applies what clients say about tool calls. An answer can only move a call on from the state that
 * awaits it, so the first one wins, and none can touch a call's name or arguments.
 */
final class ToolAnswers {
  static final int MAX_WAITING = 64;

  private final List<Waiting> waiting = new ArrayList<>(0);

  private boolean tookResult;

  private record Waiting(String messageId, String toolCallId, UIInput answer) {}

  /** Applies an answer now, keeps it until its call is ready, or drops it. */
  void offer(
      String messageId, String toolCallId, UIInput answer, Map<String, MessageDraft> messages) {
    Waiting entry = new Waiting(messageId, toolCallId, answer);
    if (!settle(entry, messages) && waiting.size() < MAX_WAITING) {
      waiting.add(entry);
    }
  }

  /** Tries the answers that came before their calls, in the order they came. */
  void retry(Map<String, MessageDraft> messages) {
    for (Iterator<Waiting> entries = waiting.iterator(); entries.hasNext(); ) {
      if (settle(entries.next(), messages)) {
        entries.remove();
      }
    }
  }

  /** Returns whether a client's result or error has settled a call. */
  boolean hasTakenResult() {
    return tookResult;
  }

  /** Returns false if the call has yet to reach the state that this answer is for. */
  private boolean settle(Waiting entry, Map<String, MessageDraft> messages) {
    MessageDraft message = messages.get(entry.messageId());
    UIPart.Tool call = message == null ? null : message.call(entry.toolCallId());
    if (message == null || call == null || call.state() == ToolState.INPUT_STREAMING) {
      return false;
    }
    if (entry.answer() instanceof UIInput.ToolApprovalResponse response) {
      UIPart.Approval asked = call.approval();
      if (call.state() == ToolState.APPROVAL_REQUESTED && asked != null) {
        message.change(
            entry.toolCallId(),
            open ->
                open.withApproval(
                    new UIPart.Approval(asked.id(), response.approved(), response.reason())));
      }
      return call.state() != ToolState.INPUT_AVAILABLE;
    }
    if (awaitsResult(call) && entry.answer() instanceof UIInput.ToolResult result) {
      message.change(entry.toolCallId(), open -> open.withOutput(result.output()));
      tookResult = true;
    } else if (awaitsResult(call) && entry.answer() instanceof UIInput.ToolResultError error) {
      message.change(entry.toolCallId(), open -> open.withError(error.message()));
      tookResult = true;
    }
    return true;
  }

  private static boolean awaitsResult(UIPart.Tool call) {
    return (call.state() == ToolState.INPUT_AVAILABLE
            || call.state() == ToolState.APPROVAL_RESPONDED)
        && !Objects.equals(call.providerExecuted(), true);
  }
}
