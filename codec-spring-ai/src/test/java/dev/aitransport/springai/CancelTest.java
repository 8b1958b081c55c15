package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Chat.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.Exchange;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.SimpleLoggerAdvisor;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.http.client.reactive.JdkClientHttpConnector;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.Disposable;

/** Cancels runs, and watches the model's socket. */
class CancelTest {
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  /** The HTTP client reads on for 100 ms after a close, which is two deltas at this pace. */
  private static final Duration GAP = Duration.ofMillis(50);

  private static final Script ENDLESS =
      script().text(Collections.nCopies(2000, "more ").toArray(String[]::new)).paced(GAP);

  @RegisterExtension final Chat chat = new Chat();
  private final Tools tools = new Tools();

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void closesTheConnectionMidAnswer(Provider provider) throws Exception {
    assertClosesMidAnswer(Chat.model(provider));
  }

  private void assertClosesMidAnswer(ChatModel model) throws Exception {
    // A close from the wrong thread works about half the time, so once would prove little.
    for (int attempt = 0; attempt < 4; attempt++) {
      chat.with(SpringAiAgent.builder(clientWithAnAdvisor(model)), ENDLESS);
      Send<ChatResponse> send = chat.view().sendText("Go");
      Exchange exchange = chat.awaitExchange(attempt);
      CompletableFuture<Void> shown = chat.whenShown("more more more ");
      await(shown);

      send.cancel();

      assertThat(Chat.statusOf(send)).isEqualTo(RunStatus.CANCELLED);
      int written = chat.wire().size();
      assertThat(await(exchange.ending())).isEqualTo(Exchange.Ending.CLIENT_CLOSED);
      assertThat(exchange.sentText()).startsWith(chat.answer().getText());
      assertThat(chat.answer().getText()).startsWith("more more more ");
      assertThat(chat.wire()).hasSize(written);
    }
  }

  @ParameterizedTest
  @EnumSource
  void oneMoreDeltaIsEnoughToCloseIt(Provider provider) throws Exception {
    CompletableFuture<Void> cancelled = new CompletableFuture<>();

    assertCloses(provider, script().text("one").gate(cancelled).text("two"), cancelled);
  }

  @ParameterizedTest
  @EnumSource
  void closesTheConnectionBeforeTheFirstToken(Provider provider) throws Exception {
    CompletableFuture<Void> cancelled = new CompletableFuture<>();

    assertCloses(provider, script().gate(cancelled).text("one"), cancelled);
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void closesTheConnectionOfASubscriberThatFellBehind(Provider provider) throws Exception {
    String[] backlog = Collections.nCopies(600, "x").toArray(String[]::new);
    CompletableFuture<Void> cancelled = new CompletableFuture<>();
    chat.with(
        Chat.agent(provider),
        script().text(backlog).gate(cancelled).text(backlog).gate(new CompletableFuture<>()));
    Flow.Publisher<ChatResponse> reply =
        Chat.agent(provider).build().reply(List.of(new UserMessage("Go")));
    Disposable slow =
        JdkFlowAdapter.flowPublisherToFlux(reply)
            .subscribe(response -> {}, failure -> {}, () -> {}, demand -> demand.request(5));
    Exchange exchange = chat.awaitExchange(0);
    Awaitility.await().atMost(PATIENCE).until(() -> exchange.sentDeltas() == backlog.length);

    slow.dispose();
    cancelled.complete(null);

    assertThat(await(exchange.ending())).isEqualTo(Exchange.Ending.CLIENT_CLOSED);
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void interruptsAToolAndAnswersEveryCallInTheNextPrompt(Provider provider) {
    chat.with(
        Chat.agent(provider).tools(tools),
        script().toolCall("a", "f", "{\"n\":1}").toolCall("b", "slow"));
    Send<ChatResponse> send = chat.view().sendText("Go");
    await(tools.slowStarted);
    Awaitility.await().atMost(PATIENCE).until(() -> chat.view().messages().size() == 3);

    send.cancel();

    assertThat(Chat.statusOf(send)).isEqualTo(RunStatus.CANCELLED);
    await(tools.slowInterrupted);
    assertThat(chat.ask("Next")).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.exchanges()).hasSize(2);
    assertThat(chat.lastRequest().summary())
        .endsWith(
            "tool a: 2",
            "tool b: The call was interrupted, and has no result.",
            "assistant: (no answer)",
            "user: Next");
  }

  @ParameterizedTest
  @EnumSource
  void closesASilentConnectionAtOnce(Provider provider) throws Exception {
    assertClosesInSilence(Chat.model(provider));
  }

  @ParameterizedTest
  @EnumSource
  void closesAConnectionThatNeverAnswers(Provider provider) throws Exception {
    assertCloses(provider, script(), new CompletableFuture<>());
  }

  @Test
  void closesAConnectionOfTheJdksHttpClient() throws Exception {
    WebClient.Builder web = WebClient.builder().clientConnector(new JdkClientHttpConnector());
    assertClosesInSilence(Chat.model(Provider.OLLAMA, Map.of(), web));
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void closesTheConnectionOfAWrappedModelAtItsNextChunk(Provider provider) throws Exception {
    assertClosesMidAnswer(Chat.wrapped(provider));
  }

  /** Some clients hold back up to two chunks. */
  private void assertClosesInSilence(ChatModel model) throws Exception {
    Script silent = script().text("a", "b", "c").gate(new CompletableFuture<>());
    chat.with(SpringAiAgent.builder(model), silent);
    CompletableFuture<Void> shown = chat.whenShown("a");
    Send<ChatResponse> send = chat.view().sendText("Go");
    await(shown);
    send.cancel();
    assertThat(Chat.statusOf(send)).isEqualTo(RunStatus.CANCELLED);
    assertThat(chat.awaitExchange(0).ending().get(20, TimeUnit.SECONDS))
        .isEqualTo(Exchange.Ending.CLIENT_CLOSED);
  }

  /** The script never ends by itself, so only the client can close the socket. */
  private void assertCloses(Provider provider, Script script, CompletableFuture<Void> cancelled)
      throws Exception {
    SpringAiAgent agent = Chat.agent(provider).build();
    chat.with(
        turn ->
            JdkFlowAdapter.publisherToFlowPublisher(
                JdkFlowAdapter.flowPublisherToFlux(agent.reply(turn.messages()))
                    .doFinally(signal -> cancelled.complete(null))),
        script.gate(new CompletableFuture<>()));
    Send<ChatResponse> send = chat.view().sendText("Go");
    Exchange exchange = chat.awaitExchange(0);

    send.cancel();

    assertThat(Chat.statusOf(send)).isEqualTo(RunStatus.CANCELLED);
    assertThat(exchange.ending().get(50, TimeUnit.SECONDS))
        .isEqualTo(Exchange.Ending.CLIENT_CLOSED);
  }

  private static ChatClient clientWithAnAdvisor(ChatModel model) {
    return ChatClient.builder(model).defaultAdvisors(new SimpleLoggerAdvisor()).build();
  }
}
