package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.guardrail.InputGuardrail;
import dev.langchain4j.guardrail.InputGuardrailResult;
import dev.langchain4j.invocation.InvocationParameters;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.observability.api.listener.AiServiceCompletedListener;
import dev.langchain4j.observability.api.listener.AiServiceRequestIssuedListener;
import dev.langchain4j.observability.api.listener.AiServiceResponseReceivedListener;
import dev.langchain4j.observability.api.listener.ToolExecutedEventListener;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.tool.ToolExecutionErrorHandler;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.langchain4j.service.tool.ToolProviderResult;
import dev.langchain4j.service.tool.search.simple.SimpleToolSearchStrategy;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The kit's rules for tools, on an AiService. Each invocation gets a service of its own. */
class ServiceToolsTest extends ChatTestBase {
  private static final String OSLO = "{\"city\":\"Oslo\"}";

  private void use(
      Client client,
      UnaryOperator<AiServices<AgentKind.Assistant>> service,
      UnaryOperator<LangChain4jAgent.ServiceBuilder> agent) {
    chat.answerWith(
        turn ->
            agent
                .apply(
                    LangChain4jAgent.builder(
                            AgentKind.service(
                                client.model(chat.model),
                                options -> service.apply(options.tools(chat.tools))))
                        .requireApproval("book")
                        .clientTools(Travel.LOCATION))
                .build()
                .reply(turn.messages()));
  }

  private void use(UnaryOperator<AiServices<AgentKind.Assistant>> service) {
    use(Client.OPENAI, service, agent -> agent);
  }

  private String idOf(String tool) {
    return chat.lastAnswer().toolExecutionRequests().stream()
        .filter(call -> call.name().equals(tool))
        .findFirst()
        .orElseThrow()
        .id();
  }

  private RunStatus approve(String tool, Script... then) {
    chat.model.enqueue(then);
    return Chat.status(chat.view.approve(chat.holderOf(idOf(tool)), idOf(tool)));
  }

  @ParameterizedTest
  @EnumSource
  void aRoundOfAllThreeKindsResumesOnOtherAgents(Client client) {
    use(client, service -> service, agent -> agent);
    Script mixed =
        script()
            .reasoning("Hm")
            .signature("S")
            .toolCall("b", "book", OSLO)
            .toolCall("c", "location", "{}")
            .toolCall("d", "weather", OSLO);
    assertThat(chat.ask(script().reasoning("So").signature("R").toolCall("a", "now", "{}"), mixed))
        .isEqualTo(RunStatus.SUSPENDED);
    assertThat(chat.lastBody()).contains("Where the user is");
    assertThat(chat.tools.ran).containsExactly("now", "weather Oslo");

    assertThat(approve("book")).isEqualTo(RunStatus.SUSPENDED);
    chat.model.enqueue(DONE);
    String location = idOf("location");
    assertThat(
            Chat.status(
                chat.view.toolResult(chat.holderOf(location), location, TextNode.valueOf("Lima"))))
        .isEqualTo(RunStatus.COMPLETE);

    assertThat(chat.tools.ran).containsExactly("now", "weather Oslo", "book Oslo");
    assertThat(chat.model.exchanges()).hasSize(3);
    assertThat(chat.lastPrompt()).hasSize(7).filteredOn("user: Hi"::equals).hasSize(1);
    assertThat(chat.lastBody()).containsSubsequence("noon", "booked", "Lima", "sunny in Oslo");
  }

  @Test
  void aDeniedCallDoesNotRunEvenWhenToolsRunConcurrently() {
    use(service -> service.executeToolsConcurrently(Runnable::run));
    chat.ask(script().toolCall("a", "book", OSLO));
    chat.model.enqueue(DONE);
    Chat.status(chat.view.deny(chat.holderOf("a"), "a", "Too far"));

    assertThat(chat.tools.ran).isEmpty();
    assertThat(chat.lastPrompt()).endsWith("tool a: The user denied this call. Reason: Too far");
  }

  @Test
  void listenersHearOfEachRequestAndToolOnceAcrossASuspension() {
    List<String> heard = new CopyOnWriteArrayList<>();
    AiServiceRequestIssuedListener requests = event -> heard.add("request");
    AiServiceResponseReceivedListener responses = event -> heard.add("response");
    ToolExecutedEventListener tools = event -> heard.add(event.request().name());
    AiServiceCompletedListener done = event -> heard.add("done");
    use(service -> service.registerListeners(requests, responses, tools, done));
    chat.ask(script().toolCall("a", "now", "{}"), script().toolCall("b", "book", OSLO));
    approve("book", DONE);

    assertThat(heard)
        .containsExactly(
            "request",
            "response",
            "now",
            "request",
            "response",
            "book",
            "request",
            "response",
            "done");
  }

  @Test
  void aToolThatASearchFoundIsOfferedAfterAnApprovalAndInLaterTurns() {
    use(service -> service.toolSearchStrategy(new SimpleToolSearchStrategy()));
    chat.ask(
        script().toolCall("a", "tool_search_tool", "{\"terms\":[\"book\"]}"),
        script().toolCall("b", "book", OSLO));
    assertThat(offeredIn(0)).containsExactly("tool_search_tool", "location");
    approve("book", DONE);
    chat.ask(DONE);

    assertThat(offeredIn(2)).containsExactlyInAnyOrder("tool_search_tool", "location", "book");
    assertThat(offeredIn(3)).containsExactlyInAnyOrder("tool_search_tool", "location", "book");
  }

  private List<String> offeredIn(int request) {
    return chat.model
        .exchanges()
        .get(request)
        .request()
        .body()
        .get("tools")
        .findValuesAsText("name");
  }

  @Test
  void aToolThatADynamicProviderAddsLaterStillNeedsItsApproval() {
    ToolProvider later =
        new ToolProvider() {
          @Override
          public boolean isDynamic() {
            return true;
          }

          @Override
          public ToolProviderResult provideTools(ToolProviderRequest request) {
            return request.messages().size() == 1
                ? null
                : ToolProviderResult.builder()
                    .add(
                        ToolSpecification.builder().name("pay").build(),
                        (call, id) -> String.valueOf(chat.tools.ran.add("pay")))
                    .build();
          }
        };
    use(
        Client.OPENAI,
        service -> service.toolProvider(later),
        agent -> agent.requireApprovalIf((call, turn) -> call.name().equals("pay")));
    assertThat(chat.ask(script().toolCall("a", "now", "{}"), script().toolCall("b", "pay", "{}")))
        .isEqualTo(RunStatus.SUSPENDED);
    assertThat(chat.tools.ran).containsExactly("now");
    assertThat(approve("pay", DONE)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.tools.ran).containsExactly("now", "pay");
  }

  @ParameterizedTest
  @EnumSource
  void anMcpToolWaitsForItsApproval(AgentKind kind) throws IOException {
    try (McpServer server = new McpServer()) {
      chat.answerWith(
          turn ->
              kind.agent(
                      Client.OPENAI.model(chat.model),
                      server.provider(),
                      options -> options.requireApproval("issue"))
                  .reply(turn.messages()));
      assertThat(chat.ask(script().toolCall("a", "issue", "{\"number\":1}")))
          .isEqualTo(RunStatus.SUSPENDED);
      assertThat(server.calls).hasValue(0);

      assertThat(approve("issue", DONE)).isEqualTo(RunStatus.COMPLETE);
      assertThat(server.calls).hasValue(1);
      assertThat(chat.lastPrompt()).endsWith("tool a: Open");
    }
  }

  @Test
  void toolsRunInOrderAndOneThatTakesTooLongIsInterrupted() {
    use(Client.OPENAI, service -> service, agent -> agent.toolTimeout(Duration.ofMillis(1500)));
    Send<ChatModelStreamingEvent> send =
        chat.send(script().toolCall("a", "slow", "{}").toolCall("b", "now", "{}"), DONE);

    assertThat(Chat.status(send)).isEqualTo(RunStatus.COMPLETE);
    Chat.await(chat.tools.interrupted);
    assertThat(chat.lastPrompt())
        .endsWith("tool a: The tool did not answer in 1500 ms.", "tool b: noon");
    assertThat(chat.channelText()).containsSubsequence("did not answer", "noon");
  }

  @Test
  void theServicesLimitOnRoundsCountsThoseBeforeASuspension() {
    use(service -> service.maxToolCallingRoundTrips(1));
    chat.ask(script().toolCall("a", "book", OSLO));

    assertThat(approve("book", script().toolCall("b", "now", "{}"))).isEqualTo(RunStatus.ERROR);
    assertThat(chat.tools.ran).containsExactly("book Oslo");
    assertThat(chat.ask(DONE)).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void anErrorHandlerThatRethrowsFailsTheRunAndNoLaterToolRuns() {
    use(service -> service.toolExecutionErrorHandler(ToolExecutionErrorHandler.failInvocation()));

    assertThat(chat.ask(script().toolCall("a", "broken", "{}").toolCall("b", "now", "{}")))
        .isEqualTo(RunStatus.ERROR);
    assertThat(chat.tools.ran).isEmpty();
    assertThat(chat.channelText()).doesNotContain("hunter2");
  }

  @Test
  void aWrappedStreamCannotHaveApprovalsSoItIsNotStarted() {
    LangChain4jAgent.Service service =
        AgentKind.service(Client.OPENAI.model(chat.model), options -> options.tools(chat.tools));
    chat.use(
        LangChain4jAgent.builder(
                (memory, question) -> AgentKind.wrapped(service.chat(memory, question)))
            .requireApproval("book")
            .build());

    assertThat(Chat.await(chat.send().result()).error()).hasMessageContaining("own TokenStream");
    assertThat(chat.model.exchanges()).isEmpty();
  }

  @Test
  void aHookThatThrowsAfterItsToolFailsTheRunButKeepsTheResult() {
    use(
        service ->
            service.afterToolExecution(
                done -> {
                  throw new IllegalStateException("No audit");
                }));
    chat.ask(script().toolCall("a", "book", OSLO));

    assertThat(approve("book")).isEqualTo(RunStatus.ERROR);
    assertThat(chat.lines()).contains("tool a: {\"booked\":\"Oslo\"}");
    assertThat(chat.model.exchanges()).hasSize(1);
  }

  @Test
  void aQuestionThatIsBlockedOnResumingSaysThatItsToolDidNotRun() {
    use(service -> service);
    chat.ask(script().toolCall("a", "book", OSLO));
    use(
        service ->
            service.inputGuardrails(
                new InputGuardrail() {
                  @Override
                  public InputGuardrailResult validate(UserMessage question) {
                    return fatal("Asked before");
                  }
                }));

    assertThat(Chat.await(chat.view.approve(chat.holderOf("a"), "a").result()).error())
        .hasMessage("The agent's rules do not allow this");
    assertThat(chat.tools.ran).isEmpty();
    assertThat(chat.lines())
        .contains("error a: The call was not run, because the agent could not resume.");
  }

  @Test
  void theServiceCanActForTheAskerWhoeverApprovesOrAnswers() {
    List<String> turns = new CopyOnWriteArrayList<>();
    LangChain4jAgent.Service service =
        AgentKind.service(Client.OPENAI.model(chat.model), options -> options.tools(chat.tools));
    chat.use(
        LangChain4jAgent.builder(
                (memory, question, turn) -> {
                  turns.add(turn.clientId().orElseThrow() + " for " + turn.askerId().orElseThrow());
                  return service.chat(memory, question);
                })
            .requireApproval("book")
            .clientTools(Travel.LOCATION)
            .build());
    chat.ask(script().toolCall("a", "book", OSLO));
    chat.model.enqueue(script().toolCall("b", "location", "{}"), DONE);
    try (var manager = chat.open("max", Chat.CODEC)) {
      Chat.await(manager.view().loadAll());
      Chat.status(manager.view().approve(chat.holderOf("a"), "a"));
      chat.awaitLine("assistant: b=location({})");
      Chat.status(
          manager.view().forkWithToolResult(chat.holderOf("b"), "b", TextNode.valueOf("Lima")));
    }
    assertThat(turns).containsExactly("alice for alice", "alice for alice", "alice for alice");
  }

  static final class Bank {
    @Tool
    String logIn(InvocationParameters parameters) {
      parameters.put("account", 7);
      return parameters.get("aitransport.caller") + " has 10.50";
    }

    @Tool
    String balance() {
      return "10.50";
    }
  }

  @Test
  void aToolFindsItsCallerInItsParametersAndIsWarnedThatWhatItAddsDoesNotLast() {
    try (Warnings warnings = new Warnings()) {
      chat.use(
          AgentKind.SERVICE.agent(
              Client.OPENAI.model(chat.model),
              new Bank(),
              options -> options.requireApprovalIf((call, turn) -> false)));
      chat.ask(script().toolCall("a", "balance", "{}").toolCall("b", "logIn", "{}"), DONE);

      assertThat(chat.lastPrompt()).endsWith("tool a: 10.50", "tool b: alice has 10.50");
      assertThat(warnings.lines)
          .filteredOn(line -> line.contains("InvocationParameters"))
          .singleElement()
          .asString()
          .contains("logIn");
    }
  }
}
