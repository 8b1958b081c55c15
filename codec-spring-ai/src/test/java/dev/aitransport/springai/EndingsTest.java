package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Provider.GEMINI;
import static dev.aitransport.springai.Provider.OLLAMA;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.aitransport.springai.internal.InlineAdvisor;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.web.reactive.function.client.WebClientResponseException;
import reactor.core.publisher.Flux;

/** How each client's streams end: well, cut short, refused or failed. */
class EndingsTest {
  private static final String FINISH_REASON = "aitransport.finishReason";

  @RegisterExtension final Chat chat = new Chat();
  private final Tools tools = new Tools();

  @ParameterizedTest
  @CsvSource({
    "OPENAI,eos,stop",
    "OPENAI,novel,other",
    "ANTHROPIC,pause_turn,other",
    "GEMINI,OTHER,other",
    "GEMINI,MAX_TOKENS,length",
    "OLLAMA,length,length",
    "OLLAMA,unload,other"
  })
  void anyFinishReasonCompletesTheAnswer(Provider provider, String word, String reason) {
    assertThat(play(provider, script().text("So").finish(word))).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.answer().getText()).isEqualTo("So");
    assertThat(chat.answer().getMetadata()).containsEntry(FINISH_REASON, reason);
  }

  @ParameterizedTest
  @CsvSource({"OPENAI,error", "GEMINI,MALFORMED_FUNCTION_CALL"})
  void aFinishThatIsAnErrorFailsIt(Provider provider, String word) {
    assertThat(play(provider, script().text("So").finish(word))).isEqualTo(RunStatus.ERROR);
  }

  @Test
  void doneAloneCompletesAnAnswerAndItsCalls() {
    Script call = script().text("So").toolCall("a", "f", "{\"n\":1}");
    assertThat(play(OPENAI, call.raw(null, "[DONE]").cutShort())).isEqualTo(RunStatus.COMPLETE);
    assertThat(tools.ran).containsExactly("f 1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void ollamaNeedsNoTokenCountsToBeDone(boolean wrapped) {
    String done =
        "{\"model\":\"m\",\"message\":{\"role\":\"assistant\",\"content\":\"So\"},\"created_at\":\"2025-01-01T00:00:00Z\",\"done\":true}";
    ChatModel model = wrapped ? Chat.wrapped(OLLAMA) : Chat.model(OLLAMA);
    chat.with(SpringAiAgent.builder(model), script().raw(null, done).cutShort());
    assertThat(chat.ask("Go")).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void aConnectionThatDropsAfterTheFinishLosesNothing() {
    String last =
        "{\"id\":\"r\",\"model\":\"m\",\"choices\":[{\"index\":0,\"delta\":{\"content\":\"So\"},\"finish_reason\":\"stop\"}]}";
    assertThat(play(OPENAI, script().raw(null, last).dropConnection()))
        .isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.answer().getText()).isEqualTo("So");
  }

  @ParameterizedTest
  @EnumSource
  void aStreamThatBreaksOffFailsAndRunsNoTool(Provider provider) {
    Script call = script().text("So").toolCall("a", "f", "{\"n\":1}");
    chat.with(Chat.agent(provider).tools(tools), call.cutShort(), call.dropConnection());
    assertThat(chat.failureOf("Go")).contains("cut short");
    assertThat(chat.failureOf("Again")).contains("broke off");
    assertThat(tools.ran).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "OPENAI,content_filter",
    "ANTHROPIC,refusal",
    "GEMINI,SAFETY",
    "GEMINI,PROHIBITED_CONTENT"
  })
  void aFilteredAnswerRunsNoToolAndIsNotSentAgain(Provider provider, String word) {
    play(provider, script().text("So").toolCall("a", "f", "{\"n\":1}").finish(word));
    assertThat(chat.messages().get(1).getMetadata()).containsEntry(FINISH_REASON, "content-filter");
    assertThat(tools.ran).isEmpty();
    chat.ask("Next");
    assertThat(chat.lastRequest().summary()).containsExactly("user: Next");
  }

  @Test
  void aRefusalIsShownInTheModelsOwnWords() {
    assertRefused(play(OPENAI, script().refusal("I cannot.")), "I cannot.");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"promptFeedback\":{\"blockReason\":\"OTHER\"}}",
        "{\"promptFeedback\":{\"blockReason\":\"SAFETY\"},\"modelVersion\":\"g\"}",
        "{\"candidates\":[{\"finishReason\":\"SPII\"}],\"modelVersion\":\"g\"}"
      })
  void geminisEmptyRefusalsAreShown(String event) {
    assertRefused(play(GEMINI, script().raw(null, event).cutShort()), "declined");
  }

  @ParameterizedTest
  @EnumSource
  void readersAreToldTheKindOfFailureInOurWords(Provider provider) {
    chat.with(
        Chat.agent(provider),
        Script.httpError(400, "k-123: the prompt is too long"),
        Script.httpError(429, "k-123"),
        Script.httpError(401, "k-123"),
        Script.httpError(503, "k-123"),
        script().text("So").streamError("k-123"),
        script().text("So").streamError("k-123: the context length is exceeded"));
    for (String kind :
        List.of("too long", "rate-limited", "not set up", "unreachable", "broke off", "too long")) {
      assertThat(chat.failureOf("Go")).contains(kind);
    }
    assertThat(chat.wire().toString()).doesNotContain("k-123");
  }

  @Test
  void anAdvisorsOwnHttpErrorIsNotTakenForTheModels() {
    StreamAdvisor retrieval =
        new InlineAdvisor(
            "test",
            0,
            (request, chain) ->
                Flux.error(new WebClientResponseException(401, "No", null, null, null)));
    chat.with(
        SpringAiAgent.builder(
            ChatClient.builder(Chat.model(OPENAI)).defaultAdvisors(retrieval).build()));
    assertThat(chat.failureOf("Go")).doesNotContain("model");
  }

  private void assertRefused(RunStatus status, String shown) {
    assertThat(status).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.answer().getText()).contains(shown);
    assertThat(chat.answer().getMetadata()).containsEntry(FINISH_REASON, "content-filter");
  }

  private RunStatus play(Provider provider, Script answer) {
    return chat.with(Chat.agent(provider).tools(tools), answer).ask("Go");
  }
}
