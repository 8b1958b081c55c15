package dev.aitransport.langchain4j;

import dev.aitransport.scripted.ScriptedModel;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.StreamingChatResponseHandler;
import java.util.function.BiConsumer;

/** The models that most tests run on. */
enum Provider {
  OPENAI,
  /** OpenAI's client, out of reach behind a model that has only callbacks. */
  CALLBACKS_ONLY,
  ANTHROPIC;

  StreamingChatModel model(ScriptedModel endpoint) {
    return switch (this) {
      case OPENAI -> Client.OPENAI.model(endpoint);
      case ANTHROPIC -> Client.ANTHROPIC.model(endpoint);
      case CALLBACKS_ONLY -> callbacksOnly(OPENAI.model(endpoint)::chat);
    };
  }

  private static StreamingChatModel callbacksOnly(
      BiConsumer<ChatRequest, StreamingChatResponseHandler> model) {
    return new StreamingChatModel() {
      @Override
      public void doChat(ChatRequest request, StreamingChatResponseHandler handler) {
        model.accept(request, handler);
      }
    };
  }
}
