package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.memory.VirtualScheduler;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.spi.TransportException;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Tools that run on the agent. */
class ToolLoopTest extends ChatTestBase {
  @Test
  void theModelGetsTheSystemMessageAndEveryToolButReadersDoNot() {
    chat.use(Provider.OPENAI, builder -> builder.system("Be brief"));
    chat.ask(DONE);
    assertThat(chat.lastPrompt()).containsExactly("system: Be brief", "user: Hi");
    assertThat(chat.model.exchanges().get(0).request().toolNames()).contains("book", "location");
    assertThat(chat.channelText()).doesNotContain("Be brief");
  }

  @Test
  void usageIsSummedOverRounds() {
    chat.use(Provider.OPENAI);
    chat.ask(script().usage(5, 1).toolCall("a", "now"), DONE.usage(9, 2));
    assertThat(chat.lastAnswer().attributes())
        .containsEntry(
            "aitransport.usage", Map.of("inputTokens", 14, "outputTokens", 3, "totalTokens", 17));
  }

  @Test
  void anExceptionsTextIsPublishedOnlyThroughTheMapper() {
    chat.use(Provider.OPENAI);
    chat.ask(script().toolCall("a", "broken"), DONE);
    assertThat(chat.lines()).contains("error a: The tool failed.");

    chat.use(Provider.OPENAI, builder -> builder.toolErrors(e -> e.getClass().getSimpleName()));
    chat.ask(script().toolCall("b", "broken"), DONE);
    assertThat(chat.lines()).contains("error b: IllegalStateException");

    chat.use(
        Provider.OPENAI,
        builder ->
            builder.toolErrors(
                failure -> {
                  throw new IllegalStateException(failure);
                }));
    chat.ask(script().toolCall("c", "broken"), DONE);
    assertThat(chat.lines()).contains("error c: The tool failed.");
    assertThat(chat.channelText()).doesNotContain("hunter2");
  }

  @Test
  void aSlowToolRunsOffTheSchedulerAndIsInterruptedAtItsTimeout() {
    VirtualScheduler time = new VirtualScheduler();
    chat.use(
        Provider.OPENAI, builder -> builder.scheduler(time).toolTimeout(Duration.ofSeconds(5)));
    Send<ChatModelStreamingEvent> send = chat.send(script().toolCall("a", "slow"), DONE);
    assertThat(Chat.await(chat.tools.slowThread)).startsWith("ai-transport-tool-");

    time.advance(Duration.ofSeconds(5));

    assertThat(Chat.status(send)).isEqualTo(RunStatus.COMPLETE);
    Chat.await(chat.tools.interrupted);
    assertThat(chat.lines()).contains("error a: The tool did not answer in 5000 ms.");
    assertThat(time.pendingTimers()).isZero();
  }

  @Test
  void aModelThatNeverStopsCallingFailsAtTheLimit() {
    chat.use(Provider.OPENAI, builder -> builder.maxRounds(3));
    chat.model.respondWith(request -> script().toolCall("a" + request.turns().size(), "now"));
    assertThat(Chat.await(chat.send().result()).error()).hasMessageContaining("maxRounds");
    assertThat(chat.model.exchanges()).hasSize(3);
    assertThat(chat.tools.ran).hasSize(2);
    assertThat(chat.lines()).endsWith("error a5: The call was not run: too many rounds of tools.");
  }

  @Test
  void toolsGetTheMemoryId() {
    chat.use(Provider.OPENAI);
    chat.ask(script().toolCall("a", "whoAmI"), DONE);
    assertThat(chat.lines()).contains("tool a: alice");
  }

  @Test
  void aToolThatReturnsImmediatelyEndsTheReply() {
    chat.use(Provider.OPENAI);
    assertThat(chat.ask(script().toolCall("a", "receipt"))).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lines()).endsWith("tool a: paid");
    assertThat(chat.model.exchanges()).hasSize(1);
  }

  @Test
  void aReplyNeverEndsInAStepOfAnsweredCallsWhichUseChatWouldContinue() {
    chat.use(Provider.OPENAI);
    chat.ask(script().toolCall("a", "receipt"));
    assertThat(chat.channelText())
        .containsSubsequence("tool-output-available", "start-step", "finishReason");
    assertThat(((AiMessage) chat.messages().get(1)).attributes())
        .containsEntry("aitransport.finishReason", "stop");
  }

  @Test
  void aResultLargerThanAMessageReachesTheNextPromptWhole() {
    String large = "x".repeat(200_000);
    ToolSpecification read = ToolSpecification.builder().name("read").build();
    chat.use(Provider.OPENAI, builder -> builder.tools(Map.of(read, (call, id) -> large)));
    chat.ask(script().toolCall("a", "read"), DONE);
    chat.ask(DONE);
    assertThat(chat.lastPrompt()).contains("tool a: " + large);
  }

  @Test
  void mistakesInTheToolsAreRefusedByName() {
    StreamingChatModel model = Provider.OPENAI.model(chat.model);
    assertThatThrownBy(
            () -> LangChain4jAgent.builder(model).tools(chat.tools).requireApproval("bok").build())
        .isInstanceOf(TransportException.class)
        .hasMessageContainingAll("'bok'", "book");
    assertThatThrownBy(
            () ->
                LangChain4jAgent.builder(model)
                    .clientTools(Travel.LOCATION, Travel.LOCATION)
                    .build())
        .hasMessage("Two tools are named 'location'");
    assertThatThrownBy(() -> LangChain4jAgent.builder(model).tools("no tools here"))
        .isInstanceOf(TransportException.class)
        .hasMessageContaining("@Tool");
  }
}
