package dev.aitransport.vercel;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Ends the tool calls of a message in which nothing may run any more. */
final class OpenCalls {
  private static final String UNFINISHED = "The tool call was interrupted, and has no result.";
  private static final String UNAPPROVED = "The tool call was not approved, and did not run.";
  private static final String ELSEWHERE =
      "The tool call belongs to another branch of the conversation, and cannot run here.";

  private OpenCalls() {}

  /** Gives every call an outcome, and leaves out those whose arguments never arrived whole. */
  static UIMessage closeAll(UIMessage message) {
    return replace(
        message,
        call ->
            switch (call.state()) {
              case INPUT_STREAMING -> null;
              case INPUT_AVAILABLE -> call.withError(UNFINISHED);
              case APPROVAL_REQUESTED -> call.withError(UNAPPROVED);
              case APPROVAL_RESPONDED -> {
                UIPart.Approval answer = call.approval();
                yield answer != null && Objects.equals(answer.approved(), false)
                    ? call.withApproval(answer)
                    : call.withError(UNFINISHED);
              }
              case OUTPUT_AVAILABLE ->
                  Objects.equals(call.preliminary(), true) ? call.withError(UNFINISHED) : call;
              case OUTPUT_ERROR, OUTPUT_DENIED -> call;
            });
  }

  /** Fails the calls that wait for an approval or hold one. */
  static UIMessage revokeApprovals(UIMessage message) {
    return replace(
        message,
        call ->
            switch (call.state()) {
              case APPROVAL_REQUESTED, APPROVAL_RESPONDED -> call.withError(ELSEWHERE);
              default -> call;
            });
  }

  private static UIMessage replace(
      UIMessage message, Function<UIPart.Tool, UIPart.@Nullable Tool> change) {
    List<UIPart> parts = new ArrayList<>();
    for (UIPart part : message.parts()) {
      UIPart kept = part instanceof UIPart.Tool call ? change.apply(call) : part;
      if (kept != null) {
        parts.add(kept);
      }
    }
    return parts.equals(message.parts()) ? message : message.withParts(parts);
  }
}
