package dev.aitransport.examples.langchain4j;

import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.output.TokenUsage;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.MemoryId;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.UserMessage;
import java.util.function.Consumer;

/** An AiService that is built once and serves every customer, as an agent. */
final class SharedServiceAgent {
  interface Support {
    TokenStream chat(@MemoryId String customer, @UserMessage String question);
  }

  private SharedServiceAgent() {}

  static LangChain4jAgent create(StreamingChatModel model, Consumer<TokenUsage> billing) {
    Support support =
        AiServices.builder(Support.class)
            .streamingChatModel(model)
            .tools(new TravelAgent.TravelTools())
            .chatMemoryProvider(
                LangChain4jAgent.chatMemoryProvider(
                    id -> MessageWindowChatMemory.withMaxMessages(20)))
            .build();
    return LangChain4jAgent.builder(
            (memory, question, turn) ->
                support
                    .chat(turn.askerId().orElse("guest"), question.singleText())
                    .onCompleteResponse(answer -> billing.accept(answer.tokenUsage())))
        .requireApproval("book")
        .build();
  }
}
