package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.exception.ToolArgumentsException;
import dev.langchain4j.exception.ToolErrorVisibleToLlm;
import dev.langchain4j.service.tool.DefaultToolExecutor;
import dev.langchain4j.service.tool.ToolErrorHandlerResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderResult;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the model is told when a call fails, and what stays private. */
class ToolMistakesTest extends ChatTestBase {
  enum Seat {
    AISLE,
    WINDOW
  }

  record Passport(String number) {
    Passport {
      if (number.isEmpty()) {
        throw new IllegalArgumentException("password=hunter2");
      }
    }
  }

  static class Desk {
    @Tool
    String checkIn(int bags, Seat seat, Passport passport, UUID booking) {
      throw ToolErrorVisibleToLlm.from("The flight is closed.");
    }

    @Tool
    String broken() {
      throw new IllegalStateException("password=hunter2");
    }
  }

  private void use(AgentKind kind, Object tools) {
    chat.use(kind.agent(Client.OPENAI.model(chat.model), tools, options -> {}));
  }

  /** Returns the results as the model got them, having checked that readers have the same. */
  private List<String> resultsOf(Script calls) {
    assertThat(chat.ask(calls, DONE)).isEqualTo(RunStatus.COMPLETE);
    List<String> told = chat.lastPrompt().stream().filter(line -> line.startsWith("tool")).toList();
    assertThat(chat.lines()).map(line -> line.replaceFirst("^error", "tool")).containsAll(told);
    assertThat(chat.channelText()).doesNotContain("hunter2");
    return told;
  }

  @ParameterizedTest
  @EnumSource
  void theModelIsToldWhichArgumentIsWrongButNoExceptionsText(AgentKind kind) {
    use(kind, new Desk());
    Script calls =
        script()
            .toolCall("a", "checkIn", "{\"bags\":1,\"seat\":\"roof\"}")
            .toolCall("b", "checkIn", "{}")
            .toolCall(
                "c", "checkIn", "{\"bags\":1,\"seat\":\"AISLE\",\"passport\":{\"number\":\"\"}}")
            .toolCall("d", "checkIn", "{\"bags\":1,\"booking\":\"mine\"}")
            .toolCall("e", "checkIn", "{\"bags\":")
            .toolCall("f", "checkIn", "{\"bags\":1}")
            .toolCall("g", "fly", "{}")
            .toolCall("h", "broken", "{}");
    assertThat(resultsOf(calls))
        .containsExactly(
            "tool a: The argument 'seat' does not fit the tool's schema.",
            "tool b: The required argument 'bags' is missing.",
            "tool c: The argument 'passport' does not fit the tool's schema.",
            "tool d: The argument 'booking' does not fit the tool's schema.",
            "tool e: The arguments are not a complete JSON object.",
            "tool f: The flight is closed.",
            "tool g: There is no tool named 'fly'.",
            "tool h: The tool failed.");
  }

  @ParameterizedTest
  @EnumSource
  void anExceptionThatAnExecutorWrappedOrMadeAResultStaysPrivate(AgentKind kind) throws Exception {
    ToolExecutor catching =
        new DefaultToolExecutor(new Desk(), Desk.class.getDeclaredMethod("broken"));
    ToolExecutor wrapping =
        (call, memoryId) -> {
          throw new ToolArgumentsException(new RuntimeException("password=hunter2"));
        };
    ToolProvider provider =
        request ->
            ToolProviderResult.builder()
                .add(ToolSpecification.builder().name("catching").build(), catching)
                .add(ToolSpecification.builder().name("wrapping").build(), wrapping)
                .build();
    use(kind, provider);
    assertThat(resultsOf(script().toolCall("a", "catching").toolCall("b", "wrapping")))
        .containsExactly(
            "tool a: The tool failed.", "tool b: The arguments do not fit the tool's schema.");
  }

  @ParameterizedTest
  @EnumSource
  void anMcpToolsErrorResultReachesTheModelButItsServersFaultDoesNot(AgentKind kind)
      throws IOException {
    try (McpServer server = new McpServer()) {
      use(kind, server.provider());
      Script calls = script();
      for (int number = 1; number <= 4; number++) {
        calls = calls.toolCall("i" + number, "issue", "{\"number\":" + number + "}");
      }
      assertThat(resultsOf(calls))
          .containsExactly(
              "tool i1: Open",
              "tool i2: There is no issue 2",
              "tool i3: number must be even",
              "tool i4: The tool failed.");
    }
  }

  @Test
  void aServicesOwnHandlersStillSayWhatItsModelIsTold() {
    chat.use(
        LangChain4jAgent.of(
            AgentKind.service(
                Client.OPENAI.model(chat.model),
                service ->
                    service
                        .tools(new Desk())
                        .toolArgumentsErrorHandler(
                            (e, call) -> ToolErrorHandlerResult.text("Fix it"))
                        .toolExecutionErrorHandler(
                            (e, call) -> ToolErrorHandlerResult.text(e.getMessage()))
                        .hallucinatedToolNameStrategy(
                            call -> ToolExecutionResultMessage.from(call, "No such tool")))));
    chat.ask(script().toolCall("a", "checkIn").toolCall("b", "broken").toolCall("c", "fly"), DONE);
    assertThat(chat.lastPrompt())
        .endsWith("tool a: Fix it", "tool b: password=hunter2", "tool c: No such tool");
    chat.ask(DONE);
    assertThat(chat.lastPrompt())
        .containsSequence("tool a: Fix it", "tool b: password=hunter2", "tool c: No such tool");
    assertThat(chat.channelText()).doesNotContain("hunter2");
  }

  @ParameterizedTest
  @EnumSource
  void aCallRunsOnceHoweverItsServerStreamedIt(AgentKind kind) {
    use(kind, chat.tools);
    String whole = "{\"n\":1}";
    List<Script> streams =
        List.of(
            script().toolDelta(0, "a", null, "{\"n\":").toolDelta(0, null, "f", "1}"),
            script().toolCall("b", "f", "{}", whole),
            script().toolCall("c", "f", whole, whole),
            script().toolDelta(0, "d", "f", "{\"n\":").toolDelta(0, null, "f", "1}"),
            script().toolDelta(0, "e", "wea", "").toolDelta(0, null, "ther", "{\"city\":\"Oslo\"}"),
            script().toolDelta(0, "g", "f", "{\"n\":2}").toolDelta(0, "h", "now", "{}"));
    streams.forEach(stream -> assertThat(chat.ask(stream, DONE)).isEqualTo(RunStatus.COMPLETE));

    assertThat(chat.tools.ran)
        .hasSize(7)
        .startsWith("f 1", "f 1", "f 1", "f 1", "weather Oslo")
        .contains("f 2", "now");
    assertThat(chat.lines()).containsAll(chat.lastPrompt());
    assertThat(chat.lastPrompt()).contains("assistant: c=f({\"n\":1})", "tool c: 10");
  }
}
