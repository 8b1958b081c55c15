package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.Provider;
import dev.langchain4j.model.ModelProvider;
import dev.langchain4j.model.chat.StreamingChatModel;
import java.util.Objects;
import java.util.Set;

/** Says which provider a model is, less what LangChain4j's client for it cannot send. */
final class ProviderChoice {
  private static final Provider RESPONSES = Provider.OPENAI_RESPONSES.withOnlyImagesInResults();

  /** The client would download an image's link. */
  private static final Provider GEMINI = Provider.GEMINI.withoutLinksTo("image/*");

  private ProviderChoice() {}

  static Provider of(StreamingChatModel model, Set<ClientKind> clients) {
    boolean responses =
        clients.equals(Set.of(ClientKind.OPENAI_RESPONSES))
            || model.getClass().getSimpleName().contains("Responses");
    return switch (Objects.requireNonNullElse(model.provider(), ModelProvider.OTHER)) {
      case OPEN_AI -> responses ? RESPONSES : Provider.OPENAI;
      case ANTHROPIC -> Provider.ANTHROPIC;
      case GOOGLE_AI_GEMINI -> GEMINI;
      case OLLAMA -> Provider.OLLAMA;
      default -> Provider.OTHER;
    };
  }
}
