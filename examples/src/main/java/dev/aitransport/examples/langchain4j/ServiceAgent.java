package dev.aitransport.examples.langchain4j;

import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.SystemMessage;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.UserMessage;
import java.util.List;

/** An existing AiService as an agent. */
final class ServiceAgent {
  interface Assistant {
    @SystemMessage("You are a travel agent.")
    TokenStream chat(@UserMessage List<Content> question);
  }

  private ServiceAgent() {}

  static LangChain4jAgent create(StreamingChatModel model) {
    return LangChain4jAgent.of(
        (memory, question) ->
            AiServices.builder(Assistant.class)
                .streamingChatModel(model)
                .tools(new TravelAgent.TravelTools())
                .chatMemory(memory)
                .build()
                .chat(question.contents()));
  }
}
