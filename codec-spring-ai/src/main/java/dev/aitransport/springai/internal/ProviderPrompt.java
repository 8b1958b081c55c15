package dev.aitransport.springai.internal;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.content.Media;
import org.springframework.ai.model.tool.DefaultToolCallingChatOptions;
import org.springframework.util.MimeType;
import org.springframework.util.MimeTypeUtils;

/**
 * Fits a conversation to what one provider's module can send. Otherwise a single attachment of the
 * wrong kind would fail every later turn.
 */
final class ProviderPrompt {
  private static final Set<String> IMAGES =
      Set.of("image/png", "image/jpeg", "image/gif", "image/webp");
  private static final Set<String> AUDIO = Set.of("audio/mp3", "audio/wav");
  private static final String PDF = "application/pdf";
  private static final String GEMINI_SIGNATURES = "thoughtSignatures";

  private final Class<?> provider;

  /** Options tell the provider even when the model is wrapped; portable options do not. */
  ProviderPrompt(ChatModel model, @Nullable ChatOptions options) {
    provider =
        options == null || options instanceof DefaultToolCallingChatOptions
            ? model.getClass()
            : options.getClass();
  }

  List<Message> fit(List<Message> prompt) {
    return prompt.stream().map(this::fit).toList();
  }

  private Message fit(Message message) {
    if (message instanceof UserMessage user && !user.getMedia().isEmpty()) {
      return fitUser(user);
    }
    // A subclass is a provider's own, and holds what that provider needs.
    return message.getClass() == AssistantMessage.class
        ? fitAssistant((AssistantMessage) message)
        : message;
  }

  private Message fitUser(UserMessage user) {
    StringBuilder text = new StringBuilder(SpringAiMessages.textOf(user));
    List<Media> sent = new ArrayList<>();
    for (Media media : user.getMedia()) {
      if (isText(media.getMimeType()) && media.getData() instanceof byte[] bytes) {
        text.append("\n\n[File " + media.getName() + "]\n");
        text.append(new String(bytes, StandardCharsets.UTF_8));
      } else if (canSend(media)) {
        sent.add(media);
      } else {
        text.append("\n\n[File " + media.getName() + " is in a form that you cannot read]");
      }
    }
    return UserMessage.builder()
        .text(text.toString().isBlank() ? "[See the attachment]" : text.toString())
        .media(sent)
        .metadata(user.getMetadata())
        .build();
  }

  private static boolean isText(MimeType type) {
    return type.getType().equals("text")
        || type.equalsTypeAndSubtype(MimeTypeUtils.APPLICATION_JSON);
  }

  private boolean canSend(Media media) {
    String type = media.getMimeType().toString();
    String link = media.getData() instanceof byte[] ? "" : media.getData().toString();
    if (is("anthropic")) {
      return (IMAGES.contains(type) || type.equals(PDF)) && !link.startsWith("http://");
    }
    if (is("openai")) {
      boolean linked = link.startsWith("http");
      return IMAGES.contains(type) || (!linked && (type.equals(PDF) || AUDIO.contains(type)));
    }
    return true;
  }

  /**
   * Generated media is left out, since Spring AI 1 would send any of it as a reference to audio.
   */
  private Message fitAssistant(AssistantMessage assistant) {
    Map<String, Object> metadata = new HashMap<>(assistant.getMetadata());
    if (is("anthropic")) {
      ThinkingBlocks.restoreIn(metadata, provider.getClassLoader());
    }
    if (metadata.get(GEMINI_SIGNATURES) instanceof List<?> signatures) {
      metadata.put(GEMINI_SIGNATURES, signatures.stream().map(ProviderPrompt::bytesOf).toList());
    }
    return SpringAiMessages.assistant(
        SpringAiMessages.textOf(assistant), metadata, assistant.getToolCalls(), List.of());
  }

  /** Bytes cross the channel as base64. */
  private static Object bytesOf(Object signature) {
    return signature instanceof String text ? Base64.getMimeDecoder().decode(text) : signature;
  }

  private boolean is(String name) {
    return provider.getPackageName().equals("org.springframework.ai." + name);
  }
}
