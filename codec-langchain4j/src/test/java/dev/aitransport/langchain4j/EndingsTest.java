package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.aitransport.scripted.Exchange;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.model.chat.StreamingChatModel;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** How streams end, on every client. Most of this needs the tap on the client's HTTP client. */
class EndingsTest extends ChatTestBase {
  private static final String FINISH_REASON = "aitransport.finishReason";

  private String failureOf(Script script) {
    RunInfo run = Chat.await(chat.send(script).result());
    assertThat(run.status()).isEqualTo(RunStatus.ERROR);
    return run.error().getMessage();
  }

  @ParameterizedTest
  @MethodSource(AgentKind.ON_EACH_CLIENT)
  void aStreamThatStopsEarlyFailsWithoutATimerAndRunsNoTool(AgentKind kind, Client client) {
    chat.use(kind, client);
    assertThat(failureOf(script().text("so far").cutShort())).contains("without a finish reason");
    assertThat(chat.lastAnswer().text()).isEqualTo("so far");
    assertThat(failureOf(script().toolCall("a", "now").cutShort()))
        .contains("without a finish reason");
    assertThat(failureOf(script().text("so far").dropConnection())).contains("unreachable");
    assertThat(chat.tools.ran).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(AgentKind.ON_EACH_CLIENT)
  void anyFinishReasonIsAnEndButOnlyAWholeAnswerRunsTools(AgentKind kind, Client client) {
    chat.use(kind, client);
    assertThat(chat.ask(script().text("Hello").finish("eos"))).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastAnswer().text()).isEqualTo("Hello");
    assertThat(chat.ask(script().toolCall("a", "now").finish(Script.Finish.LENGTH)))
        .isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.tools.ran).isEmpty();
    chat.ask(script().text("Next"));
    assertThat(chat.lastPrompt()).anyMatch(line -> line.contains("the answer was cut short"));
  }

  @ParameterizedTest
  @MethodSource(AgentKind.ON_EACH_CLIENT)
  void aResultThatIsTooLongFailsNoLaterTurn(AgentKind kind, Client client) {
    chat.use(kind, client);
    assertThat(chat.ask(script().toolCall("a", "now"), Script.httpError(400, "prompt is too long")))
        .isEqualTo(RunStatus.ERROR);
    chat.ask(script().text("Next"));
    assertThat(chat.lastPrompt())
        .anyMatch(line -> line.contains("result is not available"))
        .noneMatch(line -> line.contains("noon"));
  }

  static Stream<Arguments> unusualEnds() {
    Script hello = script().text("Hello");
    String stopReason = "{\"type\":\"message_delta\",\"delta\":{\"stop_reason\":\"end_turn\"}}";
    String finishReason = "{\"choices\":[{\"delta\":{},\"finish_reason\":\"stop\"}]}";
    return Stream.of(
        argumentSet("[DONE] alone", Client.OPENAI, hello.raw(null, "[DONE]")),
        argumentSet("no [DONE]", Client.OPENAI, hello.raw(null, finishReason)),
        argumentSet("no message_stop", Client.ANTHROPIC, hello.raw("message_delta", stopReason)),
        argumentSet("done alone", Client.OLLAMA, hello.raw(null, "{\"done\":true}")));
  }

  @ParameterizedTest
  @MethodSource("unusualEnds")
  void aProvidersOwnEndIsEnough(Client client, Script ended) {
    chat.use(AgentKind.MODEL, client);
    assertThat(chat.ask(ended.cutShort())).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastAnswer().text()).isEqualTo("Hello");
  }

  @ParameterizedTest
  @EnumSource
  void theFinishReasonErrorFailsTheRun(AgentKind kind) {
    chat.use(kind, Client.OPENAI);
    assertThat(failureOf(script().toolCall("a", "now").finish("error"))).contains("an error");
    assertThat(chat.tools.ran).isEmpty();
  }

  static Stream<Arguments> clientsThatFilter() {
    return Client.withEachAgent().filter(pair -> pair.get()[1] != Client.OLLAMA);
  }

  @ParameterizedTest
  @MethodSource("clientsThatFilter")
  void aRefusalIsShownRunsNoToolAndIsNotSentAgain(AgentKind kind, Client client) {
    chat.use(kind, client);
    UserMessage flagged = UserMessage.from("FLAGGED");
    Script filtered = script().toolCall("a", "now").finish(Script.Finish.CONTENT_FILTER);
    for (Script refused : List.of(filtered, script().blockPrompt(), script().refusal("I won't."))) {
      assertThat(chat.ask(flagged, refused)).isEqualTo(RunStatus.COMPLETE);
      assertThat(chat.lastAnswer().attributes()).containsEntry(FINISH_REASON, "content-filter");
      assertThat(chat.lastAnswer().text()).isNotBlank();
    }
    if (client == Client.OPENAI || client == Client.RESPONSES) {
      assertThat(chat.lastAnswer().text()).isEqualTo("I won't.");
    }
    chat.ask(DONE);
    assertThat(chat.lastPrompt()).containsExactly("user: Hi");
    assertThat(chat.tools.ran).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(AgentKind.ON_EACH_CLIENT)
  void readersAreToldTheKindOfFailureInOurWords(AgentKind kind, Client client) {
    chat.use(kind, client);
    assertThat(failureOf(Script.httpError(400, "sk-secret: the prompt is too long")))
        .contains("too long for the model");
    assertThat(failureOf(Script.httpError(429, "sk-secret"))).contains("rate-limited");
    assertThat(failureOf(Script.httpError(402, "sk-secret"))).contains("quota");
    assertThat(failureOf(Script.httpError(401, "sk-secret"))).contains("not set up");
    assertThat(failureOf(script().text("so").streamError("sk-secret"))).contains("unreachable");
    assertThat(failureOf(script().streamError("sk-secret: rate limit"))).contains("rate-limited");
    assertThat(chat.channelText()).doesNotContain("sk-secret");
  }

  @Test
  void anErrorInsideAStreamIsKnownByItsCodeWhichTheClientDrops() {
    chat.use(AgentKind.MODEL, Client.OPENAI);
    String error = "{\"error\":{\"code\":429,\"message\":\"Slow down\"}}";
    assertThat(failureOf(script().raw(null, error).cutShort())).contains("rate-limited");
  }

  @ParameterizedTest
  @MethodSource(AgentKind.ON_EACH_CLIENT)
  void aCancelClosesTheConnectionEvenBeforeTheHeaders(AgentKind kind, Client client)
      throws Exception {
    chat.use(kind, client);
    Send<?> send = chat.send(script().gate(new CompletableFuture<>()));
    Exchange exchange = chat.model.awaitExchange(0);
    Chat.await(send.cancel());
    assertThat(Chat.await(exchange.ending())).isEqualTo(Exchange.Ending.CLIENT_CLOSED);
  }

  @Test
  void aModelsOwnPublisherKeepsItsFinishReasonAndRefusal() {
    StreamingChatModel model = Client.OPENAI.model(chat.model);
    chat.answerWith(turn -> model.chat(turn.messages()));
    assertThat(chat.ask(script().text("Hello").finish("eos"))).isEqualTo(RunStatus.COMPLETE);
    chat.ask(script().refusal("I won't."));
    assertThat(chat.lastAnswer().text()).isEqualTo("I won't.");
    assertThat(chat.lastAnswer().attributes()).containsEntry(FINISH_REASON, "content-filter");
  }
}
