package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.AgentSession;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ImageContent;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.guardrail.InputGuardrail;
import dev.langchain4j.guardrail.InputGuardrailResult;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.service.AiServices;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Later prompts get the question as a service's guardrails and retrieval left it. */
class RememberedQuestionTest extends ChatTestBase {
  private static final UserMessage PIN = UserMessage.from("My PIN is 4711");
  private static final InputGuardrail MASKING =
      new InputGuardrail() {
        @Override
        public InputGuardrailResult validate(UserMessage question) {
          String text = question.singleText();
          return text.contains("forbidden")
              ? fatal("Off topic")
              : successWith(text.replace("4711", "MASKED"));
        }
      };

  private void useNewAgent(String keyId, UnaryOperator<AiServices<AgentKind.Assistant>> options) {
    byte[] key = keyId.repeat(16).getBytes(StandardCharsets.UTF_8);
    chat.use(
        LangChain4jAgent.builder(AgentKind.service(Client.OPENAI.model(chat.model), options))
            .questionKey(keyId, key)
            .build());
  }

  private void useMasking(String keyId) {
    useNewAgent(keyId, service -> service.inputGuardrails(MASKING));
  }

  @Test
  void aMaskedQuestionStaysMaskedAndIsLeftOutByAnAgentWithoutTheKey() {
    useMasking("a");
    chat.ask(PIN, script().text("One"));
    useMasking("a");
    chat.ask(script().text("Two"));
    assertThat(chat.lastPrompt())
        .containsExactly("user: My PIN is MASKED", "assistant: One", "user: Hi");

    useMasking("b");
    chat.ask(DONE);
    assertThat(chat.lastPrompt()).containsExactly("user: Hi", "assistant: Two", "user: Hi");
    assertThat(chat.lines()).startsWith("user: My PIN is 4711");
    assertThat(chat.channelText()).doesNotContain("MASKED");
  }

  @Test
  void retrievedTextIsRememberedAndAnAgentWithoutTheKeyUsesTheBareQuestion() {
    useNewAgent(
        "a",
        service ->
            service.contentRetriever(
                query -> List.of(dev.langchain4j.rag.content.Content.from("Oslo is wet"))));
    chat.ask(DONE);
    String extended = chat.lastPrompt().get(0);
    useNewAgent("a", service -> service);
    chat.ask(DONE);
    assertThat(chat.lastPrompt().get(0)).isEqualTo(extended).contains("Oslo is wet");

    useNewAgent("b", service -> service);
    chat.ask(DONE);
    assertThat(chat.lastPrompt()).hasSize(5).startsWith("user: Hi");
  }

  @Test
  void aBlockedQuestionNeverReachesTheModel() {
    useMasking("a");
    RunInfo blocked = Chat.await(chat.view.send(UserMessage.from("A forbidden question")).result());
    assertThat(blocked.status()).isEqualTo(RunStatus.ERROR);
    assertThat(blocked.error()).hasMessage("The agent's rules do not allow this");
    chat.ask(DONE);
    assertThat(chat.lastPrompt()).containsExactly("user: Hi");
  }

  @Test
  void aBlockedQuestionThatAnOperatorAnswersStaysOut() {
    useMasking("a");
    Send<ChatModelStreamingEvent> blocked = chat.view.sendText("A forbidden question");
    Chat.status(blocked);
    AgentSession<ChatModelStreamingEvent, ChatMessage> operator =
        AgentSession.open(chat.hub.client("olga").open(Chat.CHANNEL), Chat.CODEC);
    Chat.await(
        operator
            .startAfter(blocked.messageId())
            .thenCompose(run -> run.send(AiMessage.from("Sorry")).thenCompose(run::end)));
    chat.awaitLine("assistant: Sorry");
    operator.close();

    chat.ask(DONE);
    assertThat(chat.lastPrompt())
        .containsExactly("user: (no message)", "assistant: Sorry", "user: Hi");
  }

  @Test
  void theFileOfAnUnansweredQuestionPassesTheGuardrailsTooAndCostsNoOtherQuestion() {
    InputGuardrail noFiles =
        new InputGuardrail() {
          @Override
          public InputGuardrailResult validate(UserMessage question) {
            return question.hasSingleText() ? success() : fatal("No files");
          }
        };
    useNewAgent("a", service -> service.inputGuardrails(noFiles));
    SessionOptions unheard =
        SessionOptions.builder()
            .invoker(invocation -> CompletableFuture.completedFuture(null))
            .build();
    try (var other =
        ClientSession.open(chat.hub.client("alice").open(Chat.CHANNEL), Chat.CODEC, unheard)) {
      other
          .view()
          .send(
              UserMessage.from(
                  TextContent.from("Look"), ImageContent.from(FileServer.PNG, "image/png")));
      chat.awaitLine("user: Look");
    }

    assertThat(chat.ask(DONE)).isEqualTo(RunStatus.COMPLETE);
    chat.ask(DONE);
    assertThat(chat.model.exchanges())
        .hasSize(2)
        .noneMatch(one -> one.request().body().toString().contains(FileServer.PNG));
    assertThat(chat.lastPrompt()).containsExactly("user: Hi", "assistant: Done", "user: Hi");
  }
}
