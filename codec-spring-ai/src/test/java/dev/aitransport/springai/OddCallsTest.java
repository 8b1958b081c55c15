package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Provider.GEMINI;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.web.reactive.function.client.WebClient;

/** Tool calls that OpenAI-compatible servers, and Gemini, stream in their own ways. */
class OddCallsTest {
  private static final String ONE = "{\"n\":1}";
  private static final String TWO = "{\"n\":2}";

  @RegisterExtension final Chat chat = new Chat();
  private final Tools tools = new Tools();

  static Stream<Arguments> oneCall() {
    String oslo = "{\"city\":\"Oslo\"}";
    return Stream.of(
        argumentSet(
            "name in pieces", script().toolDelta(0, "a", "bo", "").toolDelta(0, null, "ok", oslo)),
        argumentSet(
            "name last", script().toolDelta(0, "a", null, oslo).toolDelta(0, null, "book", "")),
        argumentSet("{} first", script().toolCall("a", "book", "{}", oslo)),
        argumentSet("arguments twice", script().toolCall("a", "book", oslo, oslo)),
        argumentSet("first index is 1", script().toolDelta(1, "a", "book", oslo)),
        argumentSet(
            "an id for each delta",
            script().toolDelta(0, "a", "book", "").toolDelta(0, "b", null, oslo)),
        argumentSet(
            "another choice", script().text("So").raw(null, chunk(1, call(0, "a", "book", oslo)))));
  }

  static Stream<Arguments> twoCalls() {
    return Stream.of(
        argumentSet("one index", script().toolDelta(0, "a", "f", ONE).toolDelta(0, "b", "f", TWO)),
        argumentSet(
            "one index, no ids", script().toolDelta(0, "", "f", ONE).toolDelta(0, "", "f", TWO)),
        argumentSet(
            "one chunk",
            script().raw(null, chunk(0, call(0, "a", "f", ONE), call(1, "b", "f", TWO)))),
        argumentSet(
            "a choice each",
            script()
                .raw(null, chunk(1, call(0, "a", "f", ONE)))
                .raw(null, chunk(2, call(0, "b", "f", TWO)))));
  }

  @ParameterizedTest
  @MethodSource("oneCall")
  void runsOneCallHoweverItIsStreamed(Script answer) {
    assertThat(play(OPENAI, answer)).isEqualTo(RunStatus.COMPLETE);
    assertThat(tools.ran).containsExactly("book Oslo");
    assertThat(chat.lastRequest().summary().get(1)).endsWith("a=book({\"city\":\"Oslo\"})");
  }

  @ParameterizedTest
  @MethodSource("twoCalls")
  void keepsTwoCallsApart(Script answer) {
    assertThat(play(OPENAI, answer)).isEqualTo(RunStatus.COMPLETE);
    assertThat(tools.ran).containsExactlyInAnyOrder("f 1", "f 2");
  }

  @Test
  void keepsTextThatFollowsACall() {
    play(OPENAI, script().text("One").toolCall("a", "f", ONE).text(" two"));
    assertThat(chat.messages().get(1).getText()).isEqualTo("One two");
  }

  @Test
  void ignoresTheCallsOfOtherAnswersWhenSeveralWereAskedFor() {
    ChatModel model =
        Chat.model(OPENAI, Map.of(Provider.VERSION_1 ? "N" : "n", 2), WebClient.builder());
    chat.with(
        SpringAiAgent.builder(model).tools(tools),
        script().text("So").raw(null, chunk(1, call(0, "a", "f", ONE))));
    assertThat(chat.ask("Go")).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.answer().getText()).isEqualTo("So");
    assertThat(tools.ran).isEmpty();
  }

  @Test
  void keepsGeminisTextAndSignedCallOfOneChunk() {
    String mixed =
        """
        {"modelVersion":"g","candidates":[{"content":{"role":"model","parts":[\
        {"text":"So","thoughtSignature":"VEVYVA=="},\
        {"functionCall":{"name":"f","args":{"n":1}},"thoughtSignature":"Q0FMTA=="}]}}]}\
        """;
    play(GEMINI, script().raw(null, mixed).signature("late"));
    assertThat(tools.ran).containsExactly("f 1");
    JsonNode sentBack = chat.lastRequest().body().at("/contents/1/parts");
    assertThat(sentBack.findValuesAsText("text")).containsExactly("So");
    assertThat(sentBack.findValuesAsText("thoughtSignature")).containsExactly("Q0FMTA==");
  }

  private static String call(int index, String id, String name, String arguments) {
    return "{\"index\":%d,\"id\":\"%s\",\"type\":\"function\",\"function\":{\"name\":\"%s\",\"arguments\":%s}}"
        .formatted(index, id, name, TextNode.valueOf(arguments));
  }

  private static String chunk(int choice, String... calls) {
    return "{\"id\":\"r\",\"model\":\"m\",\"choices\":[{\"index\":%d,\"delta\":{\"tool_calls\":[%s]}}]}"
        .formatted(choice, String.join(",", calls));
  }

  private RunStatus play(Provider provider, Script answer) {
    return chat.with(Chat.agent(provider).tools(tools), answer).ask("Go");
  }
}
