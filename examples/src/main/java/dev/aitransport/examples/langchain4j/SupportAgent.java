package dev.aitransport.examples.langchain4j;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.ToolCallContext;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.model.chat.StreamingChatModel;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** An agent whose tools and approvals depend on who asks, and for what. */
final class SupportAgent {
  private SupportAgent() {}

  static final class Orders {
    @Tool("Refunds an order")
    String refund(int euros) {
      ToolCallContext context = ToolCallContext.current();
      context.progress("Asking the bank");
      return euros + " euros go to " + context.turn().clientId().orElseThrow();
    }
  }

  private static boolean isSmall(JsonNode euros) {
    return euros.isInt() && euros.intValue() <= 100;
  }

  static LangChain4jAgent create(StreamingChatModel model, Map<String, String> environment) {
    return LangChain4jAgent.builder(model)
        .toolsForTurn(turn -> turn.clientId().isPresent() ? List.of(new Orders()) : List.of())
        .requireApprovalIf((call, turn) -> !isSmall(call.input().path("euros")))
        .promptWindow(PromptWindow.ofMessages(40))
        .questionKey("2027", Base64.getDecoder().decode(environment.get("QUESTION_KEY")))
        .build();
  }
}
