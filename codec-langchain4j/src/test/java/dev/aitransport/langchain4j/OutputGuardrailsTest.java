package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.Exchange;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.guardrail.OutputGuardrail;
import dev.langchain4j.guardrail.OutputGuardrailResult;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.observability.api.listener.AiServiceCancelledListener;
import dev.langchain4j.observability.api.listener.AiServiceErrorListener;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Only what a service's output guardrails accept is published. */
class OutputGuardrailsTest extends ChatTestBase {
  private static final Script LEAK =
      script().usage(5, 2).reasoning("It is 4111").signature("S").text("Card ", "4111");
  private static final OutputGuardrail REDACT =
      new OutputGuardrail() {
        @Override
        public OutputGuardrailResult validate(AiMessage answer) {
          return successWith(answer.text().replace("4111", "XXXX"));
        }
      };
  private static final OutputGuardrail REPROMPT =
      onLeak(rule -> rule.reprompt("A number", "No numbers"));

  private final CompletableFuture<Throwable> serviceFailed = new CompletableFuture<>();
  private final CompletableFuture<Void> serviceCancelled = new CompletableFuture<>();

  private static OutputGuardrail onLeak(Function<OutputGuardrail, OutputGuardrailResult> verdict) {
    return new OutputGuardrail() {
      @Override
      public OutputGuardrailResult validate(AiMessage answer) {
        return answer.text().contains("4111") ? verdict.apply(this) : success();
      }
    };
  }

  private LangChain4jAgent.Service service(Client client, OutputGuardrail guardrail) {
    AiServiceErrorListener onError = event -> serviceFailed.complete(event.error());
    AiServiceCancelledListener onCancel = event -> serviceCancelled.complete(null);
    return AgentKind.service(
        client.model(chat.model),
        service ->
            service
                .tools(chat.tools)
                .outputGuardrails(guardrail)
                .registerListeners(onError, onCancel));
  }

  private void use(Client client, OutputGuardrail guardrail) {
    chat.use(LangChain4jAgent.builder(service(client, guardrail)).requireApproval("book").build());
  }

  private void assertNothingLeaked() {
    assertThat(chat.ask(DONE)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastBody()).doesNotContain("4111");
    // Ids are random, so they may hold these digits too.
    assertThat(chat.channelText()).doesNotContain(" 4111", "\"4111");
  }

  @ParameterizedTest
  @EnumSource
  void aRewrittenAnswerReplacesTheModelsTextAndReasoning(Client client) {
    use(client, REDACT);
    chat.ask(LEAK);
    assertThat(chat.lines()).containsExactly("user: Hi", "assistant: Card XXXX");
    assertNothingLeaked();
    assertThat(chat.lastPrompt()).contains("assistant: Card XXXX");
  }

  @ParameterizedTest
  @EnumSource
  void aRepromptedAnswerIsTheOnlyOneAndBothAreCounted(Client client) {
    use(client, REPROMPT);
    chat.ask(LEAK, script().usage(7, 1).reasoning("I said 4111").signature("T").text("No card"));

    assertThat(chat.lastPrompt()).endsWith("assistant: Card 4111", "user: No numbers");
    assertThat(chat.lines()).containsExactly("user: Hi", "assistant: No card");
    assertThat(chat.lastAnswer().attributes().get("aitransport.usage"))
        .isEqualTo(Map.of("inputTokens", 12, "outputTokens", 3, "totalTokens", 15));
    assertNothingLeaked();
  }

  @ParameterizedTest
  @EnumSource(names = "OLLAMA", mode = EnumSource.Mode.EXCLUDE)
  void reasoningBesideACallGoesOnlyToTheProvider(Client client) {
    use(client, REPROMPT);
    chat.ask(
        script()
            .reasoning("It is 4111")
            .signature("S")
            .toolCall("a", "book", "{\"city\":\"Oslo\"}"));
    String id = chat.lastAnswer().toolExecutionRequests().get(0).id();
    chat.model.enqueue(script().reasoning("Fine").signature("T").text("Booked"));
    Chat.status(chat.view.approve(chat.holderOf(id), id));

    assertThat(chat.lastBody()).contains("It is 4111");
    assertThat(chat.channelText()).doesNotContain("It is");
    assertThat(chat.lastAnswer().thinking()).isEqualTo("Fine");
  }

  @Test
  void anAnswerThatIsNeverAcceptedFailsTheRun() {
    for (OutputGuardrail guardrail : List.of(onLeak(rule -> rule.fatal("Has 4111")), REPROMPT)) {
      use(Client.OPENAI, guardrail);
      RunInfo run =
          Chat.await(
              (guardrail.equals(REPROMPT) ? chat.send(LEAK, LEAK) : chat.send(LEAK)).result());
      assertThat(run.error()).hasMessage("The agent's rules do not allow this");
      assertNothingLeaked();
    }
  }

  @Test
  void textBesideACallIsWithheldSinceNoGuardrailSeesIt() {
    use(Client.OPENAI, REDACT);
    chat.ask(script().text("Card 4111").toolCall("a", "now", "{}"), DONE);
    assertThat(chat.lastPrompt()).contains("assistant: Card 4111 a=now({})");
    chat.ask(script().text("Card 4111").toolCall("b", "receipt", "{}"));
    chat.ask(script().text("Card 4111").toolCall("c", "now", "{}").finish(Script.Finish.LENGTH));
    assertThat(chat.lines()).endsWith("assistant: Card XXXX");
    chat.ask(script().text("Card 4111").cutShort());

    assertThat(chat.tools.ran).containsExactly("now");
    assertNothingLeaked();
  }

  @Test
  void aCallMadeAfterARepromptIsPublishedAndWaitsForItsApproval() {
    use(Client.OPENAI, REPROMPT);
    RunStatus asked =
        chat.ask(
            LEAK,
            script().toolCall("a", "now", "{}"),
            script().toolCall("b", "book", "{\"city\":\"Oslo\"}"));
    assertThat(asked).isEqualTo(RunStatus.SUSPENDED);
    assertThat(chat.tools.ran).containsExactly("now");

    chat.model.enqueue(LEAK, DONE);
    assertThat(Chat.status(chat.view.approve(chat.holderOf("b"), "b")))
        .isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.tools.ran).containsExactly("now", "book Oslo");
    assertThat(chat.lines()).contains("tool a: noon").endsWith("assistant: Done");
    assertNothingLeaked();
  }

  @Test
  void aRepromptThatFailsEndsTheRunAndFreesTheService() {
    use(Client.OPENAI, REPROMPT);
    RunInfo run = Chat.await(chat.send(LEAK, Script.httpError(429, "Slow down")).result());

    assertThat(run.error()).hasMessageContaining("rate-limited");
    assertThat(Chat.await(serviceFailed)).hasMessageContaining("Slow down");
    assertNothingLeaked();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aStopClosesTheConnectionOfAnAnswerThatIsHeldBack(int reprompts) throws Exception {
    use(Client.OPENAI, REPROMPT);
    Script endless = LEAK.gate(new CompletableFuture<>());
    Send<ChatModelStreamingEvent> send =
        reprompts == 0 ? chat.send(endless) : chat.send(LEAK, endless);
    Exchange running = chat.model.awaitExchange(reprompts);
    Chat.await(send.cancel());

    assertThat(Chat.await(running.ending())).isEqualTo(Exchange.Ending.CLIENT_CLOSED);
    assertThat(Chat.status(send)).isEqualTo(RunStatus.CANCELLED);
    Chat.await(serviceCancelled);
    assertNothingLeaked();
  }

  @Test
  void aWrappedStreamPublishesOnlyTheAcceptedTextToo() {
    LangChain4jAgent.Service service = service(Client.OPENAI, REDACT);
    chat.use(
        LangChain4jAgent.of(
            (memory, question) -> AgentKind.wrapped(service.chat(memory, question))));
    chat.ask(script().text("Card 4111").toolCall("a", "now", "{}"), script().text("Card ", "4111"));

    assertThat(chat.lines()).endsWith("tool a: noon", "assistant: Card XXXX");
    assertNothingLeaked();
  }

  @Test
  void theResultsBeforeARejectedAnswerStayInLaterPrompts() {
    use(Client.OPENAI, onLeak(rule -> rule.fatal("No")));
    assertThat(chat.ask(script().toolCall("a", "now", "{}"), LEAK)).isEqualTo(RunStatus.ERROR);
    assertNothingLeaked();
    assertThat(chat.lastPrompt()).contains("tool a: noon");
  }
}
