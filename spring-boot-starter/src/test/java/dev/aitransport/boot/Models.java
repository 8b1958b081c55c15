package dev.aitransport.boot;

import dev.aitransport.scripted.ScriptedModel;
import dev.langchain4j.http.client.jdk.JdkHttpClient;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.listener.ChatModelListener;
import dev.langchain4j.model.openai.OpenAiStreamingChatModel;
import java.util.List;

/** Real model clients, for a scripted endpoint. */
final class Models {
  private Models() {}

  static StreamingChatModel langChain4j(ScriptedModel model, ChatModelListener... listeners) {
    return OpenAiStreamingChatModel.builder()
        .httpClientBuilder(JdkHttpClient.builder())
        .baseUrl(model.baseUrl())
        .apiKey("unused")
        .modelName("scripted")
        .listeners(List.of(listeners))
        .build();
  }
}
