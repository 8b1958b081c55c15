package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIPart;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteResponse;
import dev.langchain4j.model.chat.response.PartialResponse;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.model.chat.response.StreamingChatResponseHandler;
import dev.langchain4j.model.output.FinishReason;
import dev.langchain4j.model.output.TokenUsage;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Text and reasoning, as providers really send them. */
class TextStreamsTest extends ChatTestBase {
  @ParameterizedTest
  @EnumSource
  void whitespaceDeltasAreKept(Provider provider) {
    chat.useWithoutTools(provider);
    assertThat(chat.ask(script().text("if", " ", "", " x", "\n", "\t", "y ")))
        .isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastAnswer().text()).isEqualTo("if  x\n\ty ");
  }

  @ParameterizedTest
  @EnumSource
  void aSplitCharacterIsJoinedAndAHalfLeftOverIsReplaced(Provider provider) {
    chat.useWithoutTools(provider);
    Send<ChatModelStreamingEvent> send =
        chat.send(script().reasoning("\uD83D", "\uDE80").text("ok \uD83D", "\uDE80!", "\uD83D"));
    List<ChatModelStreamingEvent> events = Chat.await(Collector.of(send.outputs()));

    assertThat(chat.lastAnswer().text()).isEqualTo("ok 🚀!\uFFFD");
    assertThat(chat.lastAnswer().thinking()).isEqualTo("🚀");
    assertThat(events)
        .filteredOn(PartialResponse.class::isInstance)
        .map(event -> ((PartialResponse) event).text())
        .isNotEmpty()
        .allMatch(StandardCharsets.UTF_8.newEncoder()::canEncode);
  }

  @ParameterizedTest
  @EnumSource
  void modelUsageAndFinishReasonReachReaders(Provider provider) {
    chat.useWithoutTools(provider);
    Send<ChatModelStreamingEvent> send =
        chat.send(script().usage(7, 3).reasoning("hm").text("a", "b").finish(Script.Finish.LENGTH));
    List<ChatModelStreamingEvent> events = Chat.await(Collector.of(send.outputs()));

    ChatResponse response = ((CompleteResponse) events.get(events.size() - 1)).chatResponse();
    assertThat(response.aiMessage())
        .isEqualTo(AiMessage.builder().text("ab").thinking("hm").build());
    assertThat(response.finishReason()).isEqualTo(FinishReason.LENGTH);
    assertThat(response.tokenUsage()).isEqualTo(new TokenUsage(7, 3, 10));
    assertThat(response.modelName()).isEqualTo("scripted");
    assertThat(chat.lastAnswer().attributes())
        .isEqualTo(
            Map.of(
                "aitransport.model", "scripted",
                "aitransport.finishReason", "length",
                "aitransport.usage",
                    Map.of("inputTokens", 7, "outputTokens", 3, "totalTokens", 10)));
  }

  @Test
  void aSignatureThatComesLastStaysWithItsReasoningAndGoesBackToTheModel() {
    chat.use(Provider.ANTHROPIC);
    chat.ask(script().reasoning("hm", " ok").signature("S").toolCall("a", "location"));

    UIPart.Reasoning part = (UIPart.Reasoning) chat.wireParts().get(0);
    assertThat(chat.wireParts()).hasSize(2);
    assertThat(part.text()).isEqualTo("hm ok");
    assertThat(part.providerMetadata()).hasToString("{\"aitransport\":{\"signature\":\"S\"}}");
    assertThat(chat.lastAnswer().attributes()).containsEntry("thinking_signature", "S");

    chat.model.enqueue(DONE);
    Chat.status(chat.view.toolResult(chat.holderOf("a"), "a", TextNode.valueOf("Oslo")));
    assertThat(sentBlock(0).path("thinking").asText()).isEqualTo("hm ok");
    assertThat(sentBlock(0).path("signature").asText()).isEqualTo("S");
  }

  @Test
  void aLongSignatureWithoutTextAndRedactedThinkingGoBackToo() {
    chat.use(Provider.ANTHROPIC);
    String signature = "S".repeat(70_000);
    chat.ask(
        script()
            .signature(signature)
            .raw(
                "content_block_start",
                "{\"type\":\"content_block_start\",\"index\":9,"
                    + "\"content_block\":{\"type\":\"redacted_thinking\",\"data\":\"R\"}}")
            .text("Yes"));
    chat.ask(DONE);

    assertThat(sentBlock(0).path("signature").asText()).isEqualTo(signature);
    assertThat(sentBlock(1).path("data").asText()).isEqualTo("R");
  }

  private JsonNode sentBlock(int index) {
    return chat.model.exchanges().get(1).request().body().at("/messages/1/content/" + index);
  }

  @Test
  void reasoningAndTextThatAlternateKeepTheirOrderOnTheWire() {
    chat.useWithoutTools(Provider.OPENAI);
    chat.ask(script().reasoning("a").text("1").reasoning("b").text("2"));
    assertThat(chat.wireParts())
        .containsExactly(
            new UIPart.Reasoning("a"),
            new UIPart.Text("1"),
            new UIPart.Reasoning("b"),
            new UIPart.Text("2"));
    assertThat(chat.lastAnswer().text()).isEqualTo("12");
    assertThat(chat.lastAnswer().thinking()).isEqualTo("ab");
  }

  @Test
  void aReaderWhoJoinsMidPartEndsWithOnePart() {
    chat.useWithoutTools(Provider.OPENAI);
    CompletableFuture<Void> joined = new CompletableFuture<>();
    Send<ChatModelStreamingEvent> send = chat.send(script().text("one ").gate(joined).text("two"));
    chat.awaitLine("assistant: one ");

    try (var late = chat.open("bob", Chat.CODEC)) {
      Chat.await(late.view().loadAll());
      var events = Collector.of(late.follow(Chat.await(send.runId())));
      joined.complete(null);

      assertThat(Chat.await(events))
          .map(event -> event instanceof RawStreamingEvent raw ? raw.rawEvent() : event)
          .filteredOn(
              event -> event instanceof UIChunk.TextStart || event instanceof PartialResponse)
          .map(event -> event instanceof PartialResponse text ? text.text() : "start")
          .containsExactly("start", "one ", "two");
      assertThat(Chat.lines(late.view().messages()))
          .containsExactly("user: Hi", "assistant: one two");
    }
  }

  @Test
  void aModelsOwnPublisherCanBeTheReply() {
    chat.answerWith(turn -> Provider.OPENAI.model(chat.model).chat(turn.messages()));
    assertThat(chat.ask(script().reasoning("hm").text("a", "b"))).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.ask(script().text("cut").cutShort())).isEqualTo(RunStatus.ERROR);
    assertThat(chat.lines())
        .containsExactly("user: Hi", "assistant: ab", "user: Hi", "assistant: cut");
  }

  @ParameterizedTest
  @EnumSource
  void aBrokenStreamFailsTheRunAndKeepsItsText(Provider provider) {
    chat.useWithoutTools(provider);
    CompletableFuture<Void> seen = new CompletableFuture<>();
    Send<ChatModelStreamingEvent> send =
        chat.send(script().text("so far").gate(seen).dropConnection());
    chat.awaitLine("assistant: so far");
    seen.complete(null);

    assertThat(Chat.status(send)).isEqualTo(RunStatus.ERROR);
    assertThat(chat.lastAnswer().text()).isEqualTo("so far");
  }

  @ParameterizedTest
  @EnumSource
  void aProvidersErrorFailsTheRunWithoutPublishingItsText(Provider provider) {
    chat.useWithoutTools(provider);
    assertThat(chat.ask(Script.httpError(401, "key sk-secret"))).isEqualTo(RunStatus.ERROR);
    assertThat(chat.ask(script().text("so far").streamError("key sk-secret")))
        .isEqualTo(RunStatus.ERROR);
    assertThat(chat.lines()).containsExactly("user: Hi", "user: Hi", "assistant: so far");
    assertThat(chat.channelText()).doesNotContain("sk-secret");
  }

  @ParameterizedTest
  @EnumSource
  void aStreamWithoutAFinishReasonIsNotAGoodAnswer(Provider provider) {
    chat.useWithoutTools(provider);
    RunInfo run = Chat.await(chat.send(script().text("so far").cutShort()).result());
    assertThat(run.error()).hasMessageContaining("without a finish reason");
    assertThat(chat.lastAnswer().text()).isEqualTo("so far");
  }

  @Test
  void aModelThatAnswersAtOnceWithoutDeltasIsShownWhole() {
    StreamingChatModel atOnce =
        new StreamingChatModel() {
          @Override
          public void doChat(ChatRequest request, StreamingChatResponseHandler handler) {
            handler.onCompleteResponse(
                ChatResponse.builder()
                    .aiMessage(AiMessage.from("whole"))
                    .finishReason(FinishReason.STOP)
                    .build());
          }
        };
    chat.answerWith(turn -> LangChain4jAgent.builder(atOnce).build().reply(turn.messages()));
    assertThat(chat.ask()).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastAnswer()).isEqualTo(AiMessage.from("whole"));
  }
}
