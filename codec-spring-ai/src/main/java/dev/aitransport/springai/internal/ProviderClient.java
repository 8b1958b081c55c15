package dev.aitransport.springai.internal;

import dev.aitransport.kit.Provider;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.BeanWrapperImpl;

/** Which of Spring AI's provider modules a model belongs to. */
enum ProviderClient {
  OPENAI("org.springframework.ai.openai"),
  ANTHROPIC("org.springframework.ai.anthropic"),
  GEMINI("org.springframework.ai.google.genai"),
  OLLAMA("org.springframework.ai.ollama"),
  OTHER("");

  private final String packageName;

  ProviderClient(String packageName) {
    this.packageName = packageName;
  }

  /** Options tell the provider even when the model is wrapped; portable options do not. */
  static ProviderClient of(ChatModel model, @Nullable ChatOptions options) {
    return Stream.of(values())
        .filter(client -> client != OTHER && (client.owns(model) || client.owns(options)))
        .findFirst()
        .orElse(OTHER);
  }

  private boolean owns(@Nullable Object instance) {
    return instance != null
        && Stream.<Class<?>>iterate(
                instance.getClass(), type -> type != Object.class, Class::getSuperclass)
            .anyMatch(type -> type.getPackageName().equals(packageName));
  }

  /** In Spring AI a tool's result is always text. */
  Provider rules() {
    Provider api =
        switch (this) {
          case OPENAI -> Provider.OPENAI;
          case ANTHROPIC -> Provider.ANTHROPIC;
          case GEMINI -> Provider.GEMINI.withJsonResults();
          case OLLAMA -> Provider.OLLAMA;
          case OTHER -> Provider.OTHER;
        };
    return api.withoutMediaInResults();
  }

  HttpTap newTap(@Nullable ChatOptions options) {
    return switch (this) {
      case OPENAI -> new HttpTap(null, () -> new OpenAiLines(asksForSeveralAnswers(options)));
      case ANTHROPIC -> new HttpTap(ThinkingBlocks::putFirstIn, ResponseLines::new);
      case GEMINI -> new HttpTap(null, GeminiLines::new);
      case OLLAMA, OTHER -> new HttpTap(null, ResponseLines::new);
    };
  }

  private static boolean asksForSeveralAnswers(@Nullable ChatOptions options) {
    BeanWrapper properties = options == null ? null : new BeanWrapperImpl(options);
    return properties != null
        && properties.isReadableProperty("n")
        && properties.getPropertyValue("n") instanceof Integer answers
        && answers > 1;
  }
}
