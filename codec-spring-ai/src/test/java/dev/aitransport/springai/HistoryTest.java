package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Chat.statusOf;
import static dev.aitransport.springai.Provider.ANTHROPIC;
import static dev.aitransport.springai.Provider.GEMINI;
import static dev.aitransport.springai.Provider.OLLAMA;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.function.FunctionToolCallback;

/** What each provider is sent back. {@link Chat} fails a test whose prompt a provider refused. */
class HistoryTest {
  private static final Script BOOK = script().toolCall("b", "book", "{\"city\":\"Rome\"}");

  @RegisterExtension final Chat chat = new Chat();
  private final Tools tools = new Tools();

  @ParameterizedTest
  @EnumSource
  void aToolRoundIsSentAsPlainSpringAiSendsIt(Provider provider) {
    ChatClient client = ChatClient.builder(Chat.model(provider)).defaultTools(tools).build();
    Script call = script().toolCall("a", "now", "{}");
    chat.with(SpringAiAgent.builder(client), call, script().text("Done."), call);
    client.prompt("Go").stream().content().blockLast();
    JsonNode plain = historyOfLastRequest();
    chat.ask("Go");
    assertThat(chat.exchanges()).hasSize(4);
    assertThat(historyOfLastRequest()).isEqualTo(plain);
  }

  @ParameterizedTest
  @ValueSource(strings = {"noon", "42", "\"quoted\""})
  void aStringKeepsItsQuotesForTheModelInLaterTurnsButNotForReaders(String value) {
    String json = TextNode.valueOf(value).toString();
    ToolCallback tool =
        FunctionToolCallback.builder("say", () -> value)
            .description("Says it")
            .toolCallResultConverter((result, type) -> json)
            .build();
    chat.with(Chat.agent(OPENAI).tools(tool), script().toolCall("a", "say")).ask("Go");
    chat.ask("Again");
    assertThat(chat.lastRequest().summary()).contains("tool a: " + json);
    assertThat(chat.firstCall().output()).isEqualTo(TextNode.valueOf(value));
  }

  @Test
  void geminiGetsDenialsFailuresAndInterruptionsAsJson() {
    chat.with(agent(GEMINI), BOOK.toolCall("c", "broken"), script().text("No."), BOOK).ask("Go");
    String id = chat.firstCall().toolCallId();
    assertThat(statusOf(chat.view().deny(chat.holderOf(id), id, "Too dear")))
        .isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.ask("Then again")).isEqualTo(RunStatus.SUSPENDED);
    assertThat(chat.ask("Never mind")).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastRequest().body().findValuesAsText("error"))
        .satisfiesExactly(
            denial -> assertThat(denial).contains("Too dear"),
            failure -> assertThat(failure).contains("failed"),
            interruption -> assertThat(interruption).contains("interrupted"));
  }

  @Test
  void geminiGetsItsSignatureBackWithAClientsResult() {
    chat.with(agent(GEMINI), script().signature("SIG").toolCall("c", "location")).ask("Go");
    String id = chat.firstCall().toolCallId();
    statusOf(chat.view().toolResult(chat.holderOf(id), id, TextNode.valueOf("Oslo")));
    assertThat(chat.lastRequest().body().findValuesAsText("thoughtSignature"))
        .containsExactly("U0lH");
    assertThat(chat.lastRequest().body().findValuesAsText("result")).containsExactly("Oslo");
  }

  @Test
  void callsThatCameWithoutIdsGoToAnotherProviderWithOurs() {
    chat.with(agent(OLLAMA), script().toolCall("a", "now")).ask("Go");
    assertThat(chat.with(agent(OPENAI)).ask("Again")).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastRequest().summary())
        .contains("tool " + chat.firstCall().toolCallId() + ": \"noon\"");
  }

  @Test
  void anthropicGetsItsThinkingBeforeItsText() {
    assumeFalse(Provider.VERSION_1, "Spring AI 1 never reports a signature");
    Script thinking = script().reasoning("hm").signature("S").text("So");
    chat.with(agent(ANTHROPIC), thinking.toolCall("a", "now"), thinking).ask("Go");
    chat.ask("Again");
    JsonNode history = historyOfLastRequest();
    assertThat(history.get(1).findValuesAsText("type"))
        .containsExactly("thinking", "text", "tool_use");
    assertThat(history.get(3).findValuesAsText("type")).containsExactly("thinking", "text");
  }

  @Test
  void aDirectResultIsShownAsTheToolGaveItWhateverTheProviderNeeds() {
    chat.with(agent(GEMINI), script().toolCall("a", "receipt")).ask("Go");
    assertThat(chat.answer().getText()).isEqualTo("Your receipt.");
    assertThat(chat.exchanges()).hasSize(1);
  }

  private JsonNode historyOfLastRequest() {
    JsonNode body = chat.lastRequest().body();
    return body.required(body.has("contents") ? "contents" : "messages");
  }

  private SpringAiAgent.Builder agent(Provider provider) {
    return Chat.agent(provider).tools(tools).requireApproval("book").clientTools(Tools.LOCATION);
  }
}
