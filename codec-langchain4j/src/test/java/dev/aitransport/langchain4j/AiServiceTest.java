package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.Exchange;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.observability.api.listener.AiServiceCancelledListener;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.TokenStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An AiService with its own tools, retrieval and memory. */
class AiServiceTest extends ChatTestBase {
  interface Assistant {
    @dev.langchain4j.service.SystemMessage("Be brief")
    TokenStream chat(@dev.langchain4j.service.UserMessage List<Content> question);
  }

  private final CompletableFuture<Void> never = new CompletableFuture<>();

  private LangChain4jAgent.Service service(
      Provider provider, UnaryOperator<AiServices<Assistant>> options) {
    return (memory, question) ->
        options
            .apply(AiServices.builder(Assistant.class))
            .streamingChatModel(provider.model(chat.model))
            .tools(chat.tools)
            .chatMemory(memory)
            .build()
            .chat(question.contents());
  }

  private void use(Provider provider, UnaryOperator<AiServices<Assistant>> options) {
    LangChain4jAgent agent = LangChain4jAgent.of(service(provider, options));
    chat.answerWith(turn -> agent.reply(turn.messages()));
  }

  private void use() {
    use(Provider.OPENAI, builder -> builder);
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void roundsReachReadersAndTheNextTurnsMemory(Provider provider) {
    use(provider, builder -> builder);
    Script call = script().usage(5, 1).text("Hm").toolCall("a", "f", "{\"n\":", "1}");
    assertThat(chat.ask(call, DONE.usage(9, 2))).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastAnswer().attributes())
        .containsEntry(
            "aitransport.usage", Map.of("inputTokens", 14, "outputTokens", 3, "totalTokens", 17));

    chat.ask(DONE);
    assertThat(chat.lastPrompt())
        .containsExactly(
            "system: Be brief",
            "user: Hi",
            "assistant: Hm a=f({\"n\":1})",
            "tool a: 10",
            "assistant: Done",
            "user: Hi");
  }

  @Test
  void concurrentToolsRunSideBySideOnTheServicesExecutor() {
    Executor own = task -> new Thread(task, "own").start();
    use(Provider.OPENAI, builder -> builder.executeToolsConcurrently(own));
    Send<ChatModelStreamingEvent> send =
        chat.send(script().toolCall("a", "slow").toolCall("b", "now"), DONE);
    chat.awaitLine("tool b: noon");
    assertThat(Chat.await(chat.tools.slowThread)).isEqualTo("own");
    chat.tools.release.countDown();

    assertThat(Chat.status(send)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastPrompt()).endsWith("tool a: late", "tool b: noon");
  }

  @Test
  void aConcurrentToolOfAnAnswerThatIsThenRefusedDoesNotRun() {
    use(Provider.OPENAI, builder -> builder.executeToolsConcurrently(Runnable::run));
    chat.ask(
        script().toolCall("a", "now").toolCall("b", "f", "{\"n\":1}").finish("content_filter"));
    assertThat(chat.lines())
        .contains("error a: The call was not run, because the answer was refused.");
    assertThat(chat.tools.ran).isEmpty();
  }

  @Test
  void aRepeatedIdAndInterleavedCallsGetTheirResults() {
    use();
    chat.ask(
        script().toolDelta(0, "a", "f", "{\"n\":").toolDelta(0, "a", null, "1}"),
        script()
            .toolDelta(0, "b", "f", "{\"n\":")
            .toolDelta(1, "c", "f", "{\"n\":")
            .toolDelta(0, null, null, "2}")
            .toolDelta(1, null, null, "3}"),
        DONE);
    assertThat(chat.lines())
        .containsExactly(
            "user: Hi",
            "assistant: a=f({\"n\":1})",
            "tool a: 10",
            "assistant: b=f({\"n\":2}) c=f({\"n\":3})",
            "tool b: 20",
            "tool c: 30",
            "assistant: Done");
  }

  @Test
  void retrievedContentIsCitedWithoutItsPrivateMetadata() {
    TextSegment page =
        TextSegment.from("Paris is dry", Metadata.from("url", "https://example.com/paris"));
    TextSegment file =
        TextSegment.from(
            "Oslo is wet",
            Metadata.from(Map.of("file_name", "oslo.txt", "absolute_directory_path", "/private")));
    use(
        Provider.OPENAI,
        builder ->
            builder.contentRetriever(
                query ->
                    Stream.of(page, file).map(dev.langchain4j.rag.content.Content::from).toList()));
    chat.ask(DONE);

    assertThat(chat.lastPrompt().get(1)).contains("Paris is dry");
    assertThat(chat.lines()).containsExactly("user: Hi", "assistant: Done");
    assertThat(chat.lastAnswer().attributes().get("aitransport.sources").toString())
        .contains("source-url", "https://example.com/paris", "oslo.txt", "Oslo is wet");
    assertThat(chat.channelText()).doesNotContain("/private");
  }

  @Test
  void aFailedToolsTextIsPublishedOnlyThroughTheMapper() {
    use();
    chat.ask(script().toolCall("a", "broken"), DONE);
    assertThat(chat.lines()).contains("error a: The tool failed.");
    assertThat(chat.channelText()).doesNotContain("hunter2");

    LangChain4jAgent candid =
        LangChain4jAgent.of(service(Provider.OPENAI, builder -> builder), Throwable::getMessage);
    chat.answerWith(turn -> candid.reply(turn.messages()));
    chat.ask(script().toolCall("b", "broken"), DONE);
    assertThat(chat.lines()).contains("error b: password=hunter2");
  }

  @Test
  void aToolThatReturnsImmediatelyCompletesTheRun() {
    use();
    assertThat(chat.ask(script().toolCall("a", "receipt"))).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lines())
        .containsExactly("user: Hi", "assistant: a=receipt({})", "tool a: paid");
  }

  @Test
  void theCallsOfACutStreamDoNotRun() {
    use();
    assertThat(chat.ask(script().toolCall("a", "now").cutShort())).isEqualTo(RunStatus.ERROR);
    assertThat(chat.tools.ran).isEmpty();
  }

  @Test
  void cancellingMidAnswerClosesTheSocket() throws Exception {
    use();
    Send<ChatModelStreamingEvent> send = chat.send(script().text("1", "2").gate(never));
    chat.awaitLine("assistant: 12");
    Chat.await(send.cancel());
    assertThat(Chat.await(chat.model.awaitExchange(0).ending()))
        .isEqualTo(Exchange.Ending.CLIENT_CLOSED);
    assertThat(Chat.status(send)).isEqualTo(RunStatus.CANCELLED);
  }

  @Test
  void aServicesListenersHearOfACancelBeforeTheFirstToken() throws Exception {
    CompletableFuture<String> heard = new CompletableFuture<>();
    AiServiceCancelledListener onStop =
        event -> heard.complete(event.invocationContext().methodName());
    use(Provider.OPENAI, builder -> builder.registerListener(onStop));
    Send<ChatModelStreamingEvent> send = chat.send(script().gate(never));
    chat.model.awaitExchange(0);
    Chat.await(send.cancel());
    assertThat(Chat.await(heard)).isEqualTo("chat");
  }

  @Test
  void cancellingDuringAToolRunsNoOtherToolAndSendsNoFurtherRound() {
    CompletableFuture<Void> serviceStopped = new CompletableFuture<>();
    AiServiceCancelledListener onStop = event -> serviceStopped.complete(null);
    use(Provider.OPENAI, builder -> builder.registerListener(onStop));
    Send<ChatModelStreamingEvent> send =
        chat.send(script().toolCall("a", "slow").toolCall("b", "now"));
    Chat.await(chat.tools.slowThread);
    Chat.await(send.cancel());
    assertThat(Chat.status(send)).isEqualTo(RunStatus.CANCELLED);

    Chat.await(chat.tools.interrupted);
    Chat.await(serviceStopped);
    assertThat(chat.tools.ran).containsExactly("slow");
    assertThat(chat.model.exchanges()).hasSize(1);
  }
}
