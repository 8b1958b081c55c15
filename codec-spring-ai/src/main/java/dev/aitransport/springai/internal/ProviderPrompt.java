package dev.aitransport.springai.internal;

import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.util.StringUtils;

/** Puts what crossed the channel back into the form that one provider's module sends. */
record ProviderPrompt(ProviderClient client, ClassLoader loader) {
  List<Message> fit(List<Message> prompt) {
    return prompt.stream().map(this::fit).toList();
  }

  private Message fit(Message message) {
    if (message instanceof UserMessage user && wouldSendBlankText(user)) {
      return user.mutate().text("[See the attachment]").build();
    }
    // A subclass is a provider's own, and holds what that provider needs.
    return message.getClass() == AssistantMessage.class
        ? fitAssistant((AssistantMessage) message)
        : message;
  }

  /** Some providers refuse a blank text beside a file, and not every client leaves it out. */
  private boolean wouldSendBlankText(UserMessage user) {
    String text = SpringAiMessages.textOf(user);
    return !user.getMedia().isEmpty()
        && text.isBlank()
        && switch (client) {
          case OPENAI, OLLAMA -> false;
          case ANTHROPIC -> SpringAiVersion.IS_1 || !text.isEmpty();
          case GEMINI, OTHER -> true;
        };
  }

  /**
   * Generated media is left out, since Spring AI 1 would send any of it as a reference to audio.
   */
  private Message fitAssistant(AssistantMessage assistant) {
    Map<String, Object> metadata = new HashMap<>(assistant.getMetadata());
    if (client == ProviderClient.ANTHROPIC) {
      ThinkingBlocks.restoreIn(metadata, loader);
    }
    if (metadata.get(MetadataKeys.THOUGHT_SIGNATURES) instanceof List<?> signatures) {
      metadata.put(
          MetadataKeys.THOUGHT_SIGNATURES,
          signatures.stream().map(ProviderPrompt::bytesOf).toList());
    }
    List<AssistantMessage.ToolCall> calls = assistant.getToolCalls();
    if (client == ProviderClient.OLLAMA) {
      calls = calls.stream().map(ProviderPrompt::withNullForNoId).toList();
    }
    return SpringAiMessages.assistant(
        SpringAiMessages.textOf(assistant), metadata, calls, List.of());
  }

  @SuppressWarnings("NullAway") // Ollama's client makes such calls, and leaves out only a null id.
  private static AssistantMessage.ToolCall withNullForNoId(AssistantMessage.ToolCall call) {
    String id = StringUtils.hasLength(call.id()) ? call.id() : null;
    return new AssistantMessage.ToolCall(id, call.type(), call.name(), call.arguments());
  }

  /** Bytes cross the channel as base64. */
  private static Object bytesOf(Object signature) {
    return signature instanceof String text ? Base64.getMimeDecoder().decode(text) : signature;
  }
}
