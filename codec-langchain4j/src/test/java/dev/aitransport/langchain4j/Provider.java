package dev.aitransport.langchain4j;

import dev.aitransport.scripted.ScriptedModel;
import dev.langchain4j.model.anthropic.AnthropicStreamingChatModel;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.StreamingChatResponseHandler;
import dev.langchain4j.model.openai.OpenAiStreamingChatModel;

/** LangChain4j's real clients, pointed at the scripted endpoint. */
enum Provider {
  OPENAI,
  /** OpenAI's client behind a model that has only callbacks. */
  CALLBACKS_ONLY,
  ANTHROPIC;

  StreamingChatModel model(ScriptedModel endpoint) {
    return switch (this) {
      case OPENAI ->
          OpenAiStreamingChatModel.builder()
              .baseUrl(endpoint.baseUrl())
              .apiKey("test")
              .modelName("scripted")
              .returnThinking(true)
              .build();
      case ANTHROPIC ->
          AnthropicStreamingChatModel.builder()
              .baseUrl(endpoint.baseUrl())
              .apiKey("test")
              .modelName("scripted")
              .returnThinking(true)
              .build();
      case CALLBACKS_ONLY -> callbacksOnly(OPENAI.model(endpoint));
    };
  }

  private static StreamingChatModel callbacksOnly(StreamingChatModel model) {
    return new StreamingChatModel() {
      @Override
      public void doChat(ChatRequest request, StreamingChatResponseHandler handler) {
        model.chat(request, handler);
      }
    };
  }
}
