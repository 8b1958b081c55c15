package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.ToolCallContext;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.spi.TransportException;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.langchain4j.service.tool.ToolProviderResult;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What tools can know and report, and what is chosen for each turn. */
class TurnOptionsTest extends ChatTestBase {
  private final Export export = new Export();

  static class Export {
    final CompletableFuture<Void> reported = new CompletableFuture<>();
    final CompletableFuture<Boolean> sawCancel = new CompletableFuture<>();

    @Tool
    String export() {
      ToolCallContext context = ToolCallContext.current();
      context.progress("half");
      context.data("file", null, Map.of("name", "trip.csv"));
      TurnContext turn = context.turn();
      return context.call().id()
          + " for "
          + turn.clientId().orElseThrow()
          + " in "
          + turn.sessionName();
    }

    @Tool
    String endless() {
      ToolCallContext context = ToolCallContext.current();
      reported.complete(null);
      context.cancelled().join();
      sawCancel.complete(context.isCancelled());
      return "stopped";
    }
  }

  private StreamingChatModel model() {
    return Client.OPENAI.model(chat.model);
  }

  private static AiServiceTool tool(String name) {
    return AiServiceTool.builder()
        .toolSpecification(ToolSpecification.builder().name(name).build())
        .toolExecutor((call, memoryId) -> name + " ran")
        .build();
  }

  private List<String> offered(int exchange) {
    return chat.model.exchanges().get(exchange).request().toolNames();
  }

  @ParameterizedTest
  @EnumSource
  void aToolKnowsItsTurnAndReportsToReadersOnly(AgentKind kind) {
    chat.use(kind.agent(model(), export, options -> {}));
    chat.ask(script().toolCall("a", "export"), DONE);
    chat.ask(DONE);

    assertThat(chat.channelText()).contains("half", "preliminary", "data-file", "trip.csv");
    assertThat(chat.lastPrompt()).contains("tool a: a for alice in " + Chat.CHANNEL);
    assertThat(chat.lastBody()).doesNotContain("half", "trip.csv");
  }

  @ParameterizedTest
  @EnumSource
  void aToolSeesACancel(AgentKind kind) {
    chat.use(kind.agent(model(), export, options -> {}));
    Send<?> send = chat.send(script().toolCall("a", "endless"));
    Chat.await(export.reported);
    assertThat(export.sawCancel).isNotDone();
    Chat.await(send.cancel());
    assertThat(Chat.await(export.sawCancel)).isTrue();
  }

  @Test
  void approvalMayDependOnTheArgumentsAndTheCaller() {
    chat.use(
        LangChain4jAgent.builder(model())
            .tools(chat.tools)
            .requireApprovalIf(
                (call, turn) ->
                    call.input().path("n").asInt() > 5
                        && turn.clientId().equals(Optional.of("alice")))
            .build());
    Script calls = script().toolCall("a", "f", "{\"n\":1}").toolCall("b", "f", "{\"n\":9}");
    assertThat(chat.ask(calls, DONE)).isEqualTo(RunStatus.SUSPENDED);
    assertThat(chat.tools.ran).containsExactly("f 1");
    assertThat(Chat.status(chat.view.approve(chat.holderOf("b"), "b")))
        .isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.tools.ran).containsExactly("f 1", "f 9");
  }

  @Test
  void toolsAreChosenForEachTurn() {
    chat.use(
        LangChain4jAgent.builder(model())
            .tools(tool("always"))
            .toolsForTurn(
                turn ->
                    turn.clientId().equals(Optional.of("alice"))
                        ? List.of(tool("own"), Travel.LOCATION)
                        : List.of())
            .build());
    Script calls = script().toolCall("a", "own").toolCall("b", "location");
    assertThat(chat.ask(calls)).isEqualTo(RunStatus.SUSPENDED);
    assertThat(offered(0)).containsExactly("always", "own", "location");

    try (var bob = chat.open("bob", Chat.CODEC)) {
      chat.model.enqueue(script().toolCall("c", "own"), DONE);
      Chat.status(bob.view().sendText("Hi"));
    }
    assertThat(offered(1)).containsExactly("always");
    assertThat(chat.lastPrompt()).endsWith("tool c: There is no tool named 'own'.");
  }

  @Test
  void aProvidersToolMayNeedApproval() {
    ToolProvider provider =
        request -> new ToolProviderResult(List.of(tool(request.userMessage().singleText())));
    chat.use(LangChain4jAgent.builder(model()).tools(provider).requireApproval("Hi").build());
    assertThat(chat.ask(script().toolCall("a", "Hi"), DONE)).isEqualTo(RunStatus.SUSPENDED);
    assertThat(Chat.status(chat.view.approve(chat.holderOf("a"), "a")))
        .isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastPrompt()).endsWith("tool a: Hi ran");
  }

  @Test
  void aDynamicProviderAddsToolsBetweenRounds() {
    ToolProvider unlocking =
        new ToolProvider() {
          @Override
          public ToolProviderResult provideTools(ToolProviderRequest request) {
            return new ToolProviderResult(
                List.of(tool(request.messages().size() == 1 ? "unlock" : "open")));
          }

          @Override
          public boolean isDynamic() {
            return true;
          }
        };
    chat.use(LangChain4jAgent.builder(model()).tools(unlocking).build());
    chat.ask(script().toolCall("a", "unlock"), script().toolCall("b", "open"), DONE);
    assertThat(offered(0)).containsExactly("unlock");
    assertThat(offered(2)).containsExactly("unlock", "open");
    assertThat(chat.lastPrompt()).endsWith("tool b: open ran");
  }

  @ParameterizedTest
  @EnumSource
  void aWindowLeavesOutWholeTurns(AgentKind kind) {
    PromptWindow<ChatMessage> window = PromptWindow.ofMessages(5);
    chat.use(
        kind == AgentKind.MODEL
            ? LangChain4jAgent.builder(model()).tools(chat.tools).promptWindow(window).build()
            : LangChain4jAgent.builder(
                    AgentKind.service(model(), service -> service.tools(chat.tools)))
                .promptWindow(window)
                .build());
    chat.ask(script().toolCall("a", "now"), DONE);
    chat.ask(script().text("Two"));
    assertThat(chat.lastPrompt()).hasSize(5);
    chat.ask(DONE);
    assertThat(chat.lastPrompt()).containsExactly("user: Hi", "assistant: Two", "user: Hi");
  }

  @Test
  void anOptionThatAServiceWouldIgnoreIsRefusedByName() {
    LangChain4jAgent.Service service = AgentKind.service(model(), plain -> plain);
    assertThatThrownBy(LangChain4jAgent.builder(service).system("Be brief")::build)
        .isInstanceOf(TransportException.class)
        .hasMessageContaining("system");
  }
}
