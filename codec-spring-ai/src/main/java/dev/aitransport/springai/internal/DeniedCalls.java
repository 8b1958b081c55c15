package dev.aitransport.springai.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;

/** Keeps the calls that a user denied from a manager, which counts every result towards limits. */
final class DeniedCalls {
  /** How the kit's result for such a call begins. */
  private static final String DENIED = "The user denied this call";

  private DeniedCalls() {}

  static Set<String> idsIn(Message message) {
    if (!(message instanceof ToolResponseMessage results)) {
      return Set.of();
    }
    return results.getResponses().stream()
        .filter(result -> result.responseData().startsWith(DENIED))
        .map(ToolResponseMessage.ToolResponse::id)
        .collect(Collectors.toSet());
  }

  /** Returns a new list, without those calls and their results. */
  static List<Message> leftOutOf(List<Message> prompt) {
    List<Message> kept = new ArrayList<>(prompt);
    for (int i = kept.size() - 1; i > 0; i--) {
      Set<String> ids = idsIn(kept.get(i));
      if (!ids.isEmpty()
          && kept.get(i) instanceof ToolResponseMessage results
          && kept.get(i - 1) instanceof AssistantMessage round) {
        List<ToolResponseMessage.ToolResponse> others =
            results.getResponses().stream().filter(one -> !ids.contains(one.id())).toList();
        kept.set(
            i - 1,
            SpringAiMessages.assistant(
                SpringAiMessages.textOf(round),
                round.getMetadata(),
                round.getToolCalls().stream().filter(one -> !ids.contains(one.id())).toList(),
                round.getMedia()));
        kept.set(i, ToolResponseMessage.builder().responses(others).build());
      }
    }
    return kept;
  }
}
