package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Advisors.OUTSIDE;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.vercel.UIPart;
import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import java.util.Map;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.tool.annotation.Tool;

/** What a tool finds in its {@link ToolContext}. */
class ToolContextTest {
  @RegisterExtension final Chat chat = new Chat();

  static final class Greeter {
    @Tool(description = "Names its caller")
    String who(ToolContext context) {
      Map<String, Object> values = context.getContext();
      return values.get(SpringAiAgent.CALLER) + " in " + values.get(SpringAiAgent.CONVERSATION);
    }
  }

  @Test
  void hasTheConversationAndTheCallerWithNoSetUp() {
    chat.with(Chat.agent(OPENAI).tools(new Greeter()), script().toolCall("a", "who")).ask("Go");

    assertThat(chat.firstCall().output().asText()).isEqualTo("user in ai:chat");
  }

  @Nested
  class OnALongChannel {
    private static final String CHANNEL = "ai:0f8fad5b-d9cb-469f-a165-70867728950e";

    @RegisterExtension final Chat named = new Chat(CHANNEL);

    @Test
    void hasTheChannelsNameAndNotTheMemorysId() {
      named.with(Chat.agent(OPENAI).tools(new Greeter()), script().toolCall("a", "who")).ask("Go");

      assertThat(named.firstCall().output().asText()).isEqualTo("user in " + CHANNEL);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {OUTSIDE, 0})
  void isTheSameWithAndWithoutAnApprovalAndWithoutUs(int orderOfAdvisor) {
    ChatClient client =
        ChatClient.builder(Chat.model(OPENAI))
            .defaultTools(new Tools())
            .defaultToolContext(Map.of("tenant", "default"))
            .defaultAdvisors(Advisors.withToolContext("tenant", "acme", orderOfAdvisor))
            .build();
    chat.askPlainly(client, "Go", script().toolCall("p", "tenant", "{}"));
    String plain = chat.lastRequest().summary().get(2).replace("tool p: ", "");

    chat.with(SpringAiAgent.builder(client), script().toolCall("a", "tenant")).ask("Go");
    chat.with(
            SpringAiAgent.builder(client).requireApproval("tenant"),
            script().toolCall("b", "tenant"))
        .ask("Again");
    chat.with(SpringAiAgent.builder(client).requireApproval("tenant")).approve("b");

    assertThat(chat.parts(UIPart.Tool.class))
        .extracting(call -> call.output().toString())
        .containsExactly(plain, plain);
  }

  @Test
  void anMcpServerGetsTheApplicationsContextButIsNotToldWhoAsks() {
    OneToolServer server = new OneToolServer();
    try (McpSyncClient mcp = McpClient.sync(server).build()) {
      ChatClient client =
          ChatClient.builder(Chat.model(OPENAI))
              .defaultToolContext(Map.of("tenant", "acme"))
              .build();

      chat.with(
              SpringAiAgent.builder(client).tools(OneToolServer.toolOf(mcp)),
              script().toolCall("a", "find"))
          .ask("Go");

      assertThat(server.requests)
          .last()
          .asString()
          .contains("acme")
          .doesNotContain(SpringAiAgent.CALLER, "ai:chat");
    }
  }
}
