package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Advisors.OUTSIDE;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.vercel.UIPart;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClientMessageAggregator;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.model.tool.ToolCallingManager;
import org.springframework.ai.model.tool.ToolExecutionEligibilityChecker;
import org.springframework.cglib.proxy.Callback;
import org.springframework.cglib.proxy.Enhancer;
import org.springframework.cglib.proxy.MethodInterceptor;
import org.springframework.cglib.proxy.NoOp;
import reactor.core.publisher.Flux;

/** Each advisor runs as often, and at the same place, as it does without the agent. */
class AdvisorPlacesTest {
  private static final Script FIRST = script().toolCall("a", "f", "{\"n\":1}").usage(10, 1);
  private static final Script SECOND = script().toolCall("b", "now", "{}").usage(20, 2);
  private static final Script ANSWER = script().text("Do", "ne.").usage(40, 4);
  private static final Script WAIT = script().text("Wait. ").toolCall("a", "f", "{\"n\":1}");

  @RegisterExtension final Chat chat = new Chat();
  private final Tools tools = new Tools();
  private final List<String> seen = new CopyOnWriteArrayList<>();

  @Test
  void eachGetsTheRequestsAndTheTextThatItGetsWithoutUs() {
    ChatClient client =
        client(
            logging("inner 1", 0),
            logging("inner 2", 0),
            logging("outer 1", OUTSIDE),
            logging("outer 2", OUTSIDE));
    chat.askPlainly(client, "Go", FIRST, SECOND, ANSWER);
    List<String> plain = List.copyOf(seen);
    seen.clear();

    chat.with(SpringAiAgent.builder(client), FIRST, SECOND, ANSWER).ask("Go");

    assertThat(seen).isEqualTo(plain).containsOnlyOnce("outer 1 gets [USER]");
    assertThat(chat.calls()).hasSize(2);
  }

  @Test
  void anOuterOneGetsTheTokensOfAllRoundsAndReadersCountThemOnce() {
    AtomicInteger tokens = new AtomicInteger();
    StreamAdvisor billing =
        Advisors.of(
            OUTSIDE,
            (request, chain) ->
                new ChatClientMessageAggregator()
                    .aggregateChatClientResponse(
                        chain.nextStream(request),
                        all ->
                            tokens.addAndGet(
                                all.chatResponse().getMetadata().getUsage().getTotalTokens())));
    ChatClient client =
        ChatClient.builder(Chat.model(Provider.OLLAMA))
            .defaultTools(tools)
            .defaultAdvisors(billing)
            .build();

    chat.with(SpringAiAgent.builder(client), FIRST, SECOND, ANSWER).ask("Go");

    assertThat(tokens).hasValue(77);
    assertThat(chat.answer().getMetadata().get("aitransport.usage"))
        .isEqualTo(Map.of("inputTokens", 70, "outputTokens", 7, "totalTokens", 77));
  }

  @Test
  void whatAnOuterOneRewritesReachesReadersButNotTheNextRound() {
    assumeFalse(Provider.VERSION_1, "Spring AI 1 reports no signature");
    ChatClient client =
        ChatClient.builder(Chat.model(Provider.ANTHROPIC))
            .defaultTools(tools)
            .defaultAdvisors(
                Advisors.rewriting(all -> all.map(text -> text.replace("Wait", "Halt")), OUTSIDE))
            .build();
    Script thoughtful =
        script().reasoning("hm").signature("SIG").text("Wait. ").toolCall("a", "now");

    assertThat(chat.with(SpringAiAgent.builder(client), thoughtful).ask("Go"))
        .isEqualTo(RunStatus.COMPLETE);

    assertThat(shownText()).isEqualTo("Halt. Done.");
    assertThat(chat.lastRequest().body().toString())
        .contains("Wait. ", "SIG")
        .doesNotContain("Halt");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void textThatAnOuterOneHoldsBackIsNotLost(boolean needsApproval) {
    ChatClient client =
        client(
            logging("outer", OUTSIDE),
            Advisors.rewriting(all -> all.collect(Collectors.joining()).flux(), OUTSIDE + 1));
    chat.with(SpringAiAgent.builder(client).requireApprovalIf((call, turn) -> needsApproval), WAIT);

    if (chat.ask("Go") == RunStatus.SUSPENDED) {
      assertThat(shownText()).isEqualTo("Wait. ");
      chat.approve("a");
    }

    assertThat(shownText()).isEqualTo("Wait. Done.");
    assertThat(tools.ran).containsExactly("f 1");
    assertThat(seen).filteredOn("outer gets [USER]"::equals).hasSize(needsApproval ? 2 : 1);
  }

  @Test
  void anApprovedCallDoesNotRunIfAnOuterOneNowTurnsTheRequestAway() {
    AtomicBoolean banned = new AtomicBoolean();
    ChatClient client =
        client(
            Advisors.of(
                OUTSIDE,
                (request, chain) ->
                    banned.get()
                        ? Flux.just(Advisors.saying("Banned."))
                        : chain.nextStream(request)));
    chat.with(SpringAiAgent.builder(client).requireApproval("f"), FIRST).ask("Go");
    banned.set(true);

    assertThat(chat.approve("a")).isEqualTo(RunStatus.COMPLETE);

    assertThat(tools.ran).isEmpty();
    assertThat(chat.answer().getText()).isEqualTo("Banned.");
  }

  @Test
  void aStopReachesTheOuterOnesWhileAToolRuns() {
    CompletableFuture<Void> cancelled = new CompletableFuture<>();
    ChatClient client =
        client(
            Advisors.of(
                OUTSIDE,
                (request, chain) ->
                    chain.nextStream(request).doOnCancel(() -> cancelled.complete(null))));
    Send<ChatResponse> send =
        chat.with(SpringAiAgent.builder(client), script().toolCall("a", "slow"))
            .view()
            .sendText("Go");
    Chat.await(tools.slowStarted);

    send.cancel();

    Chat.await(cancelled);
    assertThat(Chat.statusOf(send)).isEqualTo(RunStatus.CANCELLED);
  }

  @Test
  void allCanRunAroundEachRound() {
    chat.with(
        SpringAiAgent.builder(client(logging("outer", OUTSIDE))).advisorsEachRound(true), FIRST);

    chat.ask("Go");

    assertThat(seen).contains("outer gets [USER]", "outer gets [USER, ASSISTANT, TOOL]");
  }

  @Test
  void aSubclassOfTheToolAdvisorHasItsHooksCalled() throws Exception {
    assumeFalse(Provider.VERSION_1, "The tool advisor of Spring AI 1 does not stream");
    ChatClient client = client(toolAdvisorThatLogs(ChatResponse::hasToolCalls));
    chat.askPlainly(client, "Go", FIRST, ANSWER);
    List<String> plain = List.copyOf(seen);
    seen.clear();

    chat.with(SpringAiAgent.builder(client), FIRST, ANSWER).ask("Go");

    assertThat(seen).isEqualTo(plain).hasSize(6);
  }

  @Test
  void callsThatItsCheckerDeclinesDoNotRun() throws Exception {
    assumeFalse(Provider.VERSION_1, "The tool advisor of Spring AI 1 does not stream");

    chat.with(SpringAiAgent.builder(client(toolAdvisorThatLogs(response -> false))), WAIT);

    assertThat(chat.ask("Go")).isEqualTo(RunStatus.COMPLETE);
    assertThat(tools.ran).isEmpty();
  }

  /** Made at run time, since this class is also compiled without that type. */
  private Advisor toolAdvisorThatLogs(ToolExecutionEligibilityChecker checker) throws Exception {
    Enhancer subclass = new Enhancer();
    subclass.setSuperclass(
        Class.forName("org.springframework.ai.chat.client.advisor.ToolCallingAdvisor"));
    subclass.setCallbackFilter(
        method -> method.getName().matches("do(Initialize|Before|After|Finalize).*") ? 0 : 1);
    MethodInterceptor logging =
        (self, method, arguments, original) -> {
          seen.add(method.getName());
          return original.invokeSuper(self, arguments);
        };
    subclass.setCallbacks(new Callback[] {logging, NoOp.INSTANCE});
    return (Advisor)
        subclass.create(
            new Class<?>[] {
              ToolCallingManager.class,
              ToolExecutionEligibilityChecker.class,
              int.class,
              boolean.class
            },
            new Object[] {ToolCallingManager.builder().build(), checker, 0, true});
  }

  private String shownText() {
    return chat.parts(UIPart.Text.class).stream()
        .map(UIPart.Text::text)
        .collect(Collectors.joining());
  }

  private ChatClient client(Advisor... advisors) {
    return ChatClient.builder(Chat.model(OPENAI))
        .defaultTools(tools)
        .defaultAdvisors(advisors)
        .build();
  }

  private Advisor logging(String name, int order) {
    return Advisors.of(
        order,
        (request, chain) -> {
          seen.add(
              name
                  + " gets "
                  + request.prompt().getInstructions().stream()
                      .map(Message::getMessageType)
                      .toList());
          return new ChatClientMessageAggregator()
              .aggregateChatClientResponse(
                  chain.nextStream(request),
                  all ->
                      seen.add(
                          "%s gives '%s', calls: %s"
                              .formatted(
                                  name, Advisors.textOf(all), all.chatResponse().hasToolCalls())));
        });
  }
}
