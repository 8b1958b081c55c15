package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Provider.ANTHROPIC;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIPart;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatResponse;
import reactor.adapter.JdkFlowAdapter;

/** Streams that providers really send, through Spring AI's own clients. */
class ProviderStreamsTest {
  private static final String A_DONE = "a f {\"n\":1} OUTPUT_AVAILABLE 2";
  private static final String B_DONE = "b f {\"n\":2} OUTPUT_AVAILABLE 4";

  @RegisterExtension final Chat chat = new Chat();
  private final Tools tools = new Tools();

  @ParameterizedTest
  @EnumSource
  void keepsWhiteSpaceAndRepeatedDeltas(Provider provider) {
    play(provider, script().text("if", " ", "", " x", "\n", "\t", "y ", "y ", "\r\n", "null"));

    assertThat(chat.answer().getText()).isEqualTo("if  x\n\ty y \r\nnull");
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void joinsSplitCharactersAndReplacesLoneHalves(Provider provider) {
    play(
        provider,
        script()
            .reasoning("\uD83D", "\uDE80")
            .signature("S")
            .text("ok \uD83D", "\uDE80!", "\uD83D"));

    assertThat(chat.answer().getText()).isEqualTo("ok 🚀!\uFFFD");
    assertThat(chat.answer().getMetadata()).containsEntry("reasoningContent", "🚀");
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void keepsReasoningThatRepeatsItself(Provider provider) {
    play(provider, script().reasoning("ha", "ha", "haha", " ").signature("S").text("a", "b"));

    assertThat(chat.parts(UIPart.Reasoning.class))
        .extracting(UIPart.Reasoning::text)
        .containsExactly("hahahaha ");
    assertThat(chat.answer().getText()).isEqualTo("ab");
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void keepsEachRoundApartAndAddsUpItsUsage(Provider provider) {
    play(
        provider,
        script()
            .reasoning("hm")
            .signature("S")
            .text("One.")
            .toolCall("a", "f", "{\"n\"", ":1}")
            .usage(10, 2),
        script().reasoning("hm", "m").signature("T").text("Two.").usage(20, 3));

    assertThat(chat.parts(UIPart.Reasoning.class))
        .extracting(UIPart.Reasoning::text)
        .containsExactly("hm", "hmm");
    assertThat(chat.messages())
        .extracting(Message::getText)
        .containsExactly("Go", "One.", "", "Two.");
    assertThat(chat.answer().getMetadata())
        .containsEntry("aitransport.model", "test-model")
        .containsEntry("aitransport.finishReason", "stop")
        .containsEntry(
            "aitransport.usage", Map.of("inputTokens", 30, "outputTokens", 5, "totalTokens", 35));
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void runsParallelCallsOnceEach(Provider provider) {
    play(provider, script().toolCall("a", "f", "{\"n\":", "1}").toolCall("b", "f", "{\"n\":2}"));

    assertThat(chat.calls()).containsExactly(A_DONE, B_DONE);
    assertThat(tools.ran).containsExactlyInAnyOrder("f 1", "f 2");
  }

  @Test
  void keepsCallsWithoutAnIndexApart() {
    play(
        OPENAI,
        script().toolDelta(null, "a", "f", "{\"n\":1}").toolDelta(null, "b", "f", "{\"n\":2}"));
    assertThat(chat.calls()).containsExactly(A_DONE, B_DONE);
  }

  @ParameterizedTest
  @CsvSource({"'',''", "a,", "a,f", "a,''", ",f"})
  void joinsDeltasWhateverIdAndNameTheyRepeat(String id, String name) {
    play(OPENAI, script().toolDelta(0, "a", "f", "{\"n\":").toolDelta(0, id, name, "1}"));

    assertThat(chat.calls()).containsExactly(A_DONE);
    assertThat(chat.lastRequest().summary())
        .containsExactly("user: Go", "assistant: a=f({\"n\":1})", "tool a: 2");
  }

  @Test
  void untanglesInterleavedCallsThatRepeatTheirIds() {
    play(
        OPENAI,
        script()
            .toolDelta(0, "a", "f", "{\"n\":")
            .toolDelta(1, "b", "f", "{\"n\":")
            .toolDelta(0, "a", null, "1}")
            .toolDelta(1, "b", null, "2}"));

    assertThat(chat.calls()).containsExactly(A_DONE, B_DONE);
  }

  @Test
  void untanglesInterleavedCallsByTheirIndex() {
    play(
        OPENAI,
        script()
            .toolDelta(0, "a", "f", "{\"n\":")
            .toolDelta(1, "b", "f", "{\"n\":")
            .toolDelta(0, null, null, "1}")
            .toolDelta(1, null, null, "2}"));

    assertThat(chat.calls()).containsExactly(A_DONE, B_DONE);
  }

  @Test
  void namesACallWithoutAnId() {
    RunStatus status = play(OPENAI, script().toolDelta(0, "", "f", "{\"n\":1}"));
    assertThat(status).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.firstCall().toolCallId()).isNotBlank();
    assertThat(tools.ran).containsExactly("f 1");
  }

  @Test
  void renamesACallWhoseIdIsUsed() {
    play(
        OPENAI,
        script().toolCall("a", "f", "{\"n\":1}").toolCall("a", "f", "{\"n\":2}"),
        script().toolCall("a", "f", "{\"n\":3}"));

    assertThat(chat.parts(UIPart.Tool.class))
        .extracting(UIPart.Tool::toolCallId)
        .hasSize(3)
        .doesNotHaveDuplicates()
        .doesNotContain("");
    assertThat(tools.ran).containsExactlyInAnyOrder("f 1", "f 2", "f 3");
  }

  @ParameterizedTest
  @CsvSource({"OPENAI,''", "OPENAI,' '", "OPENAI,null", "ANTHROPIC,''", "ANTHROPIC,"})
  void readsNoArgumentsAsAnEmptyObject(Provider provider, String arguments) {
    play(provider, script().toolDelta(0, "a", "now", arguments));

    assertThat(chat.calls()).containsExactly("a now {} OUTPUT_AVAILABLE \"noon\"");
    assertThat(chat.lastRequest().summary()).endsWith("assistant: a=now({})", "tool a: \"noon\"");
  }

  @Test
  void runsCallsThatEndWithAPlainStop() {
    play(OPENAI, script().toolCall("a", "f", "{\"n\":1}").finish(Script.Finish.STOP));

    assertThat(chat.calls()).containsExactly(A_DONE);
    assertThat(chat.answer().getText()).isEqualTo("Done.");
  }

  @Test
  void doesNotRunACallThatTheTokenLimitCut() {
    play(OPENAI, script().toolCall("a", "f", "{\"n\":").finish(Script.Finish.LENGTH));

    assertThat(chat.calls()).singleElement().asString().contains("OUTPUT_ERROR");
    assertThat(chat.ask("Again")).isEqualTo(RunStatus.COMPLETE);
    assertThat(tools.ran).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "OPENAI,LENGTH,length",
    "ANTHROPIC,LENGTH,length",
    "OPENAI,CONTENT_FILTER,content-filter",
    "ANTHROPIC,CONTENT_FILTER,content-filter"
  })
  void reportsWhyTheModelStopped(Provider provider, Script.Finish finish, String reason) {
    play(provider, script().text("So").finish(finish));

    assertThat(chat.answer().getMetadata()).containsEntry("aitransport.finishReason", reason);
  }

  @Test
  void showsARefusalAsText() {
    play(
        OPENAI,
        script()
            .raw(
                null,
                """
                {"id":"chatcmpl-scripted","object":"chat.completion.chunk","created":1,"model":"m",\
                "choices":[{"index":0,"delta":{"refusal":"I cannot."}}]}\
                """));

    assertThat(chat.answer().getText()).isEqualTo("I cannot.");
  }

  @ParameterizedTest
  @EnumSource
  void failsAStreamThatEndsWithoutAFinishReason(Provider provider) {
    assertThat(play(provider, script().text("Half", " an").cutShort())).isEqualTo(RunStatus.ERROR);

    assertThat(chat.answer().getText()).isEqualTo("Half an");
    assertThat(chat.ask("Again")).isEqualTo(RunStatus.COMPLETE);
  }

  @ParameterizedTest
  @CsvSource({"OPENAI,true", "ANTHROPIC,true", "OPENAI,false", "ANTHROPIC,false"})
  void keepsWhatCameBeforeAFailure(Provider provider, boolean dropped) {
    CompletableFuture<Void> shown = chat.whenShown("Half");
    Script start = script().text("Half", " an").gate(shown);

    RunStatus status =
        play(provider, dropped ? start.dropConnection() : start.streamError("k-123"));

    assertThat(status).isEqualTo(RunStatus.ERROR);
    assertThat(chat.answer().getText()).startsWith("Half");
    assertThat(chat.wire().toString()).doesNotContain("k-123");
  }

  @ParameterizedTest
  @EnumSource
  void failsOnAnHttpErrorWithoutPublishingItsText(Provider provider) {
    assertThat(play(provider, Script.httpError(401, "Bad key k-123"))).isEqualTo(RunStatus.ERROR);

    assertThat(chat.wire().toString()).contains("ai-run-end").doesNotContain("k-123");
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void aReaderWhoJoinsMidPartGetsItsStartFirst(Provider provider) {
    CompletableFuture<Void> joined = new CompletableFuture<>();
    // Spring AI 1 holds each of OpenAI's chunks back until the next.
    chat.with(Chat.agent(provider), script().text("one ", "").gate(joined).text("two"));
    CompletableFuture<Void> shown = chat.whenShown("one ");
    Send<ChatResponse> send = chat.view().sendText("Go");
    Chat.await(shown);

    try (ClientSession<ChatResponse, Message> late = chat.open(SpringAiCodec.create())) {
      Chat.await(late.view().loadAll());
      CompletableFuture<List<Object>> chunks =
          JdkFlowAdapter.flowPublisherToFlux(late.follow(Chat.await(send.runId())))
              .<Object>map(response -> response.getMetadata().get(SpringAiCodec.CHUNK))
              .collectList()
              .toFuture();
      joined.complete(null);

      assertThat(Chat.await(chunks))
          .filteredOn(chunk -> chunk.getClass().getSimpleName().startsWith("Text"))
          .first()
          .isInstanceOf(UIChunk.TextStart.class);
      assertThat(late.view().messages())
          .extracting(Message::getText)
          .containsExactly("Go", "one two");
    }
  }

  @Test
  void sendsALateSignatureBackAfterASuspension() {
    assumeFalse(Provider.VERSION_1, "Spring AI 1 never reports a signature");

    JsonNode sentBack = resumeAfter(script().reasoning("hm", " ok").signature("S"));

    UIPart.Reasoning part = chat.parts(UIPart.Reasoning.class).get(0);
    assertThat(part.text()).isEqualTo("hm ok");
    assertThat(part.providerMetadata().findValuesAsText("signature")).containsExactly("S");
    assertThat(chat.messages().get(1).getMetadata())
        .containsEntry("reasoningContent", "hm ok")
        .containsEntry("signature", "S");
    assertThat(sentBack.findValuesAsText("thinking")).containsExactly("hm ok");
    assertThat(sentBack.findValuesAsText("signature")).containsExactly("S");
  }

  @Test
  void sendsSeveralSignedAndRedactedBlocksBackUnchanged() {
    assumeFalse(Provider.VERSION_1, "Spring AI 1 never reports a signature");

    JsonNode sentBack =
        resumeAfter(
            script()
                .reasoning("one")
                .signature("S")
                .raw(
                    "content_block_start",
                    """
                    {"type":"content_block_start","index":7,\
                    "content_block":{"type":"redacted_thinking","data":"XYZ"}}\
                    """)
                .raw("content_block_stop", "{\"type\":\"content_block_stop\",\"index\":7}")
                .reasoning("two")
                .signature("T"));

    assertThat(sentBack.findValuesAsText("type"))
        .containsExactly("thinking", "redacted_thinking", "thinking", "tool_use");
    assertThat(sentBack.findValuesAsText("thinking")).containsExactly("one", "two");
    assertThat(sentBack.findValuesAsText("signature")).containsExactly("S", "T");
    assertThat(sentBack.findValuesAsText("data")).containsExactly("XYZ");
  }

  @Test
  void sendsReasoningAndACallsOwnFieldsBackToOpenAi() {
    assumeFalse(Provider.VERSION_1, "Spring AI 1 sends neither");

    play(
        OPENAI,
        script()
            .reasoning("hm")
            .raw(
                null,
                """
                {"id":"chatcmpl-scripted","object":"chat.completion.chunk","created":1,"model":"m",\
                "choices":[{"index":0,"delta":{"tool_calls":[{"index":0,"id":"a","type":"function",\
                "function":{"name":"now","arguments":"{}"},"thought_signature":"G"}]}}]}\
                """)
            .finish(Script.Finish.TOOL_CALLS));
    chat.ask("Again");

    JsonNode sentBack = chat.lastRequest().body().path("messages").path(1);
    assertThat(sentBack.path("reasoning_content").asText()).isEqualTo("hm");
    assertThat(sentBack.findValuesAsText("thought_signature")).containsExactly("G");
  }

  @Test
  void citesWebSearchResults() {
    assumeFalse(Provider.VERSION_1, "Spring AI 1 has no web search");

    play(
        ANTHROPIC,
        script()
            .raw(
                "content_block_start",
                """
                {"type":"content_block_start","index":7,"content_block":{"tool_use_id":"s",\
                "type":"web_search_tool_result","content":[{"type":"web_search_result",\
                "title":"Tides","url":"https://example.com/tides","encrypted_content":"x"}]}}\
                """)
            .text("High at noon."));

    assertThat(chat.parts(UIPart.SourceUrl.class))
        .extracting(source -> source.title() + " " + source.url())
        .containsExactly("Tides https://example.com/tides");
  }

  private JsonNode resumeAfter(Script thinking) {
    chat.with(
        Chat.agent(ANTHROPIC).clientTools(Tools.LOCATION), thinking.toolCall("a", "location"));
    chat.ask("Go");
    Chat.statusOf(chat.view().toolResult(chat.holderOf("a"), "a", TextNode.valueOf("Oslo")));
    return chat.lastRequest().body().path("messages").path(1);
  }

  private RunStatus play(Provider provider, Script... answers) {
    return chat.with(Chat.agent(provider).tools(tools), answers).ask("Go");
  }
}
