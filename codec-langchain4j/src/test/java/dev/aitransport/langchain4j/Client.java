package dev.aitransport.langchain4j;

import dev.aitransport.scripted.ScriptedModel;
import dev.langchain4j.model.anthropic.AnthropicStreamingChatModel;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.googleai.GoogleAiGeminiStreamingChatModel;
import dev.langchain4j.model.ollama.OllamaStreamingChatModel;
import dev.langchain4j.model.openai.OpenAiResponsesStreamingChatModel;
import dev.langchain4j.model.openai.OpenAiStreamingChatModel;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;

/**
 * LangChain4j's real clients, pointed at the scripted endpoint, and passing reasoning both ways.
 */
enum Client {
  OPENAI,
  RESPONSES,
  ANTHROPIC,
  GEMINI,
  OLLAMA;

  StreamingChatModel model(ScriptedModel endpoint) {
    String url = endpoint.baseUrl();
    return switch (this) {
      case OPENAI ->
          OpenAiStreamingChatModel.builder()
              .baseUrl(url)
              .apiKey("test")
              .modelName("scripted")
              .returnThinking(true)
              .sendThinking(true)
              .build();
      case RESPONSES ->
          OpenAiResponsesStreamingChatModel.builder()
              .baseUrl(url)
              .apiKey("test")
              .modelName("scripted")
              .build();
      case ANTHROPIC ->
          AnthropicStreamingChatModel.builder()
              .baseUrl(url)
              .apiKey("test")
              .modelName("scripted")
              .returnThinking(true)
              .build();
      case GEMINI ->
          GoogleAiGeminiStreamingChatModel.builder()
              .baseUrl(url)
              .apiKey("test")
              .modelName("gemini-3-scripted")
              .returnThinking(true)
              .sendThinking(true)
              .build();
      case OLLAMA ->
          OllamaStreamingChatModel.builder()
              .baseUrl(endpoint.rootUrl())
              .modelName("scripted")
              .returnThinking(true)
              .build();
    };
  }

  /** Returns each client with each kind of agent. */
  static Stream<Arguments> withEachAgent() {
    return Stream.of(values())
        .flatMap(client -> Stream.of(AgentKind.values()).map(kind -> Arguments.of(kind, client)));
  }
}
