package dev.aitransport.langchain4j.internal;

import java.util.Map;
import java.util.Optional;

/** LangChain4j's clients whose streams are known here. Named by text, as any may be absent. */
enum ClientKind {
  OPENAI_CHAT,
  OPENAI_RESPONSES,
  ANTHROPIC,
  GEMINI,
  OLLAMA;

  private static final String PACKAGE = "dev.langchain4j.model.";
  private static final Map<String, ClientKind> BY_CLASS =
      Map.of(
          PACKAGE + "openai.internal.DefaultOpenAiClient", OPENAI_CHAT,
          PACKAGE + "openai.OpenAiChatResponseMetadata", OPENAI_CHAT,
          PACKAGE + "openai.OpenAiResponsesClient", OPENAI_RESPONSES,
          PACKAGE + "openai.OpenAiResponsesChatResponseMetadata", OPENAI_RESPONSES,
          PACKAGE + "anthropic.internal.client.DefaultAnthropicClient", ANTHROPIC,
          PACKAGE + "anthropic.AnthropicChatResponseMetadata", ANTHROPIC,
          PACKAGE + "googleai.GeminiService", GEMINI,
          PACKAGE + "ollama.OllamaClient", OLLAMA);

  /** Returns the kind of a client, or of the metadata of its responses. */
  static Optional<ClientKind> of(Object object) {
    return Optional.ofNullable(BY_CLASS.get(object.getClass().getName()));
  }
}
