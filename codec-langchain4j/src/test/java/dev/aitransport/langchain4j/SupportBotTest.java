package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.harness.Application;
import dev.aitransport.harness.Comparison;
import dev.aitransport.harness.Dialogue.Move;
import dev.aitransport.harness.Dialogue.Turn;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Responder;
import dev.aitransport.spi.Codec;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolMemoryId;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.guardrail.InputGuardrail;
import dev.langchain4j.guardrail.InputGuardrailResult;
import dev.langchain4j.guardrail.OutputGuardrail;
import dev.langchain4j.guardrail.OutputGuardrailResult;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.ChatMemoryProvider;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.chat.request.ChatRequestParameters;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.MemoryId;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.V;
import dev.langchain4j.service.tool.ToolErrorHandlerResult;
import dev.langchain4j.service.tool.search.simple.SimpleToolSearchStrategy;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An application with every feature on sends each provider the same requests on a channel. */
@Timeout(60)
class SupportBotTest {
  private static final byte[] KEY = "0123456789abcdef".getBytes(StandardCharsets.UTF_8);
  private static final List<Turn> STORY =
      List.of(
          Turn.of(Move.ASK, "Good morning", script().text("Hello.")),
          Turn.of(
              Move.ASK,
              "Card 4111 was charged twice; see issue 1",
              script()
                  .toolCall(
                      "call_a",
                      "tool_search_tool",
                      "{\"terms\":[\"issue\",\"refund\",\"ledger\"]}"),
              script()
                  .reasoning("Look")
                  .signature("S1")
                  .toolCall("call_b", "issue", "{\"number\":1}")
                  .toolCall("call_c", "ledger", "{}"),
              script().text("It is ", "open.")),
          Turn.of(Move.ASK, "Refund 5 euros", script().text("Are you sure?")),
          Turn.of(
              Move.EDIT,
              "Refund 50 euros to 4111",
              script()
                  .reasoning("Pay")
                  .signature("S2")
                  .toolCall("call_d", "refund", "{\"euros\":50}"),
              script().text("Refunded.")),
          Turn.of(Move.STOP, "Tell me a story", script().text("Once")),
          Turn.of(
              Move.ASK,
              "When will it arrive?",
              script().text("I promise today."),
              script().text("Soon.")),
          Turn.of(Move.REGENERATE, "When will it arrive?", script().text("In three days.")),
          Turn.of(Move.ASK, "Thanks", script().text("Bye.")),
          Turn.of(Move.ASK, "One more thing", script().text("Yes?")));

  interface Support {
    @dev.langchain4j.service.SystemMessage("You help the customers of a shop.")
    @dev.langchain4j.service.UserMessage("The customer says: {{question}}")
    TokenStream chat(
        @MemoryId String customer,
        @V("question") String question,
        ChatRequestParameters parameters);
  }

  static final class Orders {
    @Tool("Gives a refund")
    String refund(int euros, @ToolMemoryId String customer) {
      return euros + " euros go to " + customer;
    }

    @Tool("Reads the ledger")
    @SuppressWarnings("DoNotCallSuggester") // The model calls it.
    String ledger() {
      throw new IllegalStateException("Locked");
    }
  }

  @ParameterizedTest
  @EnumSource
  void theProviderGetsTheSameRequests(Client client) throws Exception {
    try (McpServer tracker = new McpServer()) {
      Bot bot = new Bot(client, tracker);
      Comparison comparison = Comparison.of(bot, STORY);

      assertThat(comparison.differences(Set.of())).isEmpty();
      assertThat(bot.billedOnChannel).isEqualTo(bot.billedPlain).hasSize(STORY.size() - 1);
      List<String> requests = comparison.ourRequests();
      assertThat(String.join("", requests))
          .contains(
              "XXXX",
              "Refunds take days",
              "Open",
              "The ledger says: Locked",
              "50 euros go to ann",
              "Promise nothing")
          .doesNotContain("4111");
      assertThat(requests.get(requests.size() - 1))
          .as("past the window")
          .doesNotContain("Good morning");
    }
  }

  private static final class Bot implements Application<ChatModelStreamingEvent, ChatMessage> {
    private final Client client;
    private final McpServer tracker;
    final List<String> billedPlain = new CopyOnWriteArrayList<>();
    final List<String> billedOnChannel = new CopyOnWriteArrayList<>();

    Bot(Client client, McpServer tracker) {
      this.client = client;
      this.tracker = tracker;
    }

    private static ChatMemory window() {
      return MessageWindowChatMemory.withMaxMessages(16);
    }

    private Support service(ScriptedModel model, ChatMemoryProvider memories) {
      return AiServices.builder(Support.class)
          .streamingChatModel(client.model(model))
          .chatMemoryProvider(memories)
          .contentRetriever(
              query -> List.of(dev.langchain4j.rag.content.Content.from("Refunds take days")))
          .inputGuardrails(
              new InputGuardrail() {
                @Override
                public InputGuardrailResult validate(UserMessage question) {
                  return successWith(question.singleText().replace("4111", "XXXX"));
                }
              })
          .outputGuardrails(
              new OutputGuardrail() {
                @Override
                public OutputGuardrailResult validate(AiMessage answer) {
                  return answer.text().contains("promise")
                      ? reprompt("A promise", "Promise nothing")
                      : success();
                }
              })
          .tools(new Orders())
          .toolProvider(tracker.provider())
          .toolSearchStrategy(new SimpleToolSearchStrategy())
          .toolExecutionErrorHandler(
              (failure, call) ->
                  ToolErrorHandlerResult.text("The ledger says: " + failure.getMessage()))
          .build();
    }

    private static TokenStream ask(Support service, String customer, String question) {
      return service.chat(
          customer,
          question,
          ChatRequestParameters.builder().maxOutputTokens(100 + question.length()).build());
    }

    @Override
    public Plain plain(ScriptedModel model) {
      ChatMemory memory = window();
      Support service = service(model, id -> memory);
      return new Plain() {
        @Override
        public String ask(Turn turn) throws Exception {
          CompletableFuture<ChatResponse> answer = new CompletableFuture<>();
          Bot.ask(service, "ann", turn.question())
              .onCompleteResponse(answer::complete)
              .onError(answer::completeExceptionally)
              .start();
          String text = answer.get().aiMessage().text();
          billedPlain.add(text);
          return text;
        }

        @Override
        public Runnable checkpoint() {
          List<ChatMessage> before = List.copyOf(memory.messages());
          return () -> memory.set(before);
        }
      };
    }

    @Override
    public Responder<ChatModelStreamingEvent, ChatMessage> onChannel(ScriptedModel model) {
      Support service = service(model, LangChain4jAgent.chatMemoryProvider(id -> window()));
      LangChain4jAgent agent =
          LangChain4jAgent.builder(
                  (memory, question, turn) ->
                      ask(service, turn.clientId().orElseThrow(), question.singleText())
                          .onCompleteResponse(
                              answer -> billedOnChannel.add(answer.aiMessage().text())))
              .requireApproval("refund")
              .questionKey("test", KEY)
              .build();
      return turn -> agent.reply(turn.messages());
    }

    @Override
    public Codec<?, ChatModelStreamingEvent, ?, ChatMessage> codec() {
      return LangChain4jCodec.create();
    }

    @Override
    public boolean takesTurns() {
      return false;
    }
  }
}
