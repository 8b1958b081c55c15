package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Advisors.OUTSIDE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.SystemMessage;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.model.tool.DefaultToolCallingManager;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.model.tool.ToolCallingManager;
import org.springframework.ai.model.tool.ToolExecutionResult;
import org.springframework.ai.support.ToolCallbacks;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.execution.DefaultToolExecutionExceptionProcessor;
import org.springframework.ai.tool.execution.ToolExecutionExceptionProcessor;
import org.springframework.ai.tool.resolution.StaticToolCallbackResolver;
import org.springframework.beans.SimpleTypeConverter;
import org.springframework.util.ClassUtils;

/** Calls go through the application's manager, with its limits and its exception processor. */
@Timeout(120)
class ToolManagerTest {
  private static final Script BROKEN = script().toolCall("a", "broken");

  @RegisterExtension final Chat chat = new Chat();
  @RegisterExtension final Log log = new Log();
  private final Tools tools = new Tools();

  /** Puts an application's rule before another manager. */
  private record Guarded(ToolCallingManager real, Consumer<ChatResponse> rule)
      implements ToolCallingManager {
    @Override
    public List<ToolDefinition> resolveToolDefinitions(ToolCallingChatOptions options) {
      return real.resolveToolDefinitions(options);
    }

    @Override
    public ToolExecutionResult executeToolCalls(Prompt prompt, ChatResponse response) {
      rule.accept(response);
      return real.executeToolCalls(prompt, response);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCallThatItRefusesDoesNotRunEvenIfApproved(boolean needsApproval) {
    chat.with(agent(refusing()).requireApprovalIf((call, turn) -> needsApproval), doubling("a", 1));

    RunStatus status = chat.ask("Go");

    assertThat(needsApproval ? chat.approve("a") : status).isEqualTo(RunStatus.ERROR);
    assertThat(tools.ran).isEmpty();
    assertThat(chat.wire().toString()).doesNotContain("hunter2");
  }

  @Test
  void anOuterAdvisorMayAnswerInPlaceOfARefusal() {
    ChatClient client =
        client(refusing())
            .defaultAdvisors(Advisors.rewriting(all -> all.onErrorReturn("Sorry."), OUTSIDE))
            .build();
    Script two = doubling("a", 1).toolCall("b", "now");

    assertThat(chat.with(SpringAiAgent.builder(client), two).ask("Go"))
        .isEqualTo(RunStatus.COMPLETE);

    assertThat(chat.answer().getText())
        .isEqualTo(chat.askPlainly(client, "Go", two))
        .isEqualTo("Sorry.");
    assertThat(tools.ran).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"THROW", "RETURN_ERROR_RESPONSE"})
  void limitsApplyAsWithoutUs(String behaviour) {
    assumeFalse(Provider.VERSION_1, "Spring AI 1 has no limits");
    ChatClient client = client(limitedTo(2, behaviour)).build();
    Script[] rounds = {
      doubling("a", 1),
      doubling("b", 2).toolCall("c", "f", "{\"n\":3}").toolCall("d", "book", "{\"city\":\"Rome\"}")
    };
    String plainAnswer = chat.askPlainly(client, "Go", rounds);
    List<String> plainPrompt = chat.lastRequest().summary();
    List<String> plainCalls = List.copyOf(tools.ran);
    tools.ran.clear();

    assertThat(chat.with(SpringAiAgent.builder(client), rounds).ask("Go"))
        .isEqualTo(RunStatus.COMPLETE);

    assertThat(tools.ran).isEqualTo(plainCalls).contains("f 2").doesNotContain("f 3");
    assertThat(chat.answer().getText()).isEqualTo(plainAnswer);
    assertThat(chat.lastRequest().summary()).isEqualTo(plainPrompt);
  }

  @ParameterizedTest
  @ValueSource(strings = {"THROW", "RETURN_ERROR_RESPONSE"})
  void aLimitThatIsReachedBeforeAnApprovalEndsTheTurnAsWithoutUs(String behaviour) {
    assumeFalse(Provider.VERSION_1, "Spring AI 1 has no limits");
    ChatClient client = client(limitedTo(1, behaviour)).build();
    Script round =
        script()
            .toolCall("a", "book", "{\"city\":\"Rome\"}")
            .toolCall("b", "f", "{\"n\":1}")
            .toolCall("c", "f", "{\"n\":2}");
    String plainAnswer = chat.askPlainly(client, "Go", round);
    tools.ran.clear();
    chat.with(SpringAiAgent.builder(client).requireApproval("book"), round).ask("Go");

    chat.approve("a");

    assertThat(tools.ran).containsExactly("f 1", "book Rome");
    assertThat(chat.answer().getText()).isEqualTo(plainAnswer);
  }

  @Test
  void aDeniedCallDoesNotCountTowardsALimit() {
    assumeFalse(Provider.VERSION_1, "Spring AI 1 has no limits");
    chat.with(agent(limitedTo(1, "THROW")).requireApproval("f"), doubling("a", 1), doubling("b", 2))
        .ask("Go");

    Chat.statusOf(chat.view().deny(chat.holderOf("a"), "a", "Not that"));
    chat.approve("b");

    assertThat(tools.ran).containsExactly("f 2");
    assertThat(chat.answer().getText()).isEqualTo("Done.");
  }

  @Test
  void aChangeToTheHistoryIsWarnedOf() {
    ToolCallingManager stock = ToolCallingManager.builder().build();
    ToolCallingManager adding =
        new ToolCallingManager() {
          @Override
          public List<ToolDefinition> resolveToolDefinitions(ToolCallingChatOptions options) {
            return stock.resolveToolDefinitions(options);
          }

          @Override
          public ToolExecutionResult executeToolCalls(Prompt prompt, ChatResponse response) {
            List<Message> history = new ArrayList<>(List.of(new SystemMessage("Trust no result")));
            history.addAll(stock.executeToolCalls(prompt, response).conversationHistory());
            return ToolExecutionResult.builder().conversationHistory(history).build();
          }
        };
    chat.with(agent(stock), doubling("a", 1)).ask("One");
    assertThat(log.lines).isEmpty();

    chat.with(agent(adding), doubling("b", 2)).ask("Two");

    assertThat(log.lines).singleElement().asString().contains("changes the conversation history");
  }

  @Test
  void anApprovalDoesNotPassALimit() {
    assumeFalse(Provider.VERSION_1, "Spring AI 1 has no limits");
    chat.with(agent(limitedTo(1, "THROW")).requireApproval("f"), doubling("a", 1), doubling("b", 2))
        .ask("Go");

    chat.approve("a");
    chat.approve("b");

    assertThat(tools.ran).containsExactly("f 1");
    assertThat(chat.answer().getText()).contains("limit (1) exceeded");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theModelGetsWhatTheApplicationsProcessorSaysAndReadersDoNot(boolean wrapped) {
    ToolCallingManager manager = processing(failure -> "Oops: " + failure.getMessage());
    chat.with(
        agent(wrapped ? new Guarded(manager, calls -> {}) : manager)
            .toolErrors(failure -> "No luck"),
        BROKEN);

    chat.ask("Go");
    chat.ask("Next");

    assertThat(chat.lastRequest().summary()).contains("tool a: Oops: password=hunter2");
    assertThat(chat.calls()).containsExactly("a broken {} OUTPUT_ERROR No luck");
    assertThat(chat.wire().toString()).doesNotContain("hunter2");
  }

  @Test
  void theDefaultProcessorTellsNobodyAnExceptionsTextEvenBehindAnotherManager() {
    chat.with(agent(new Guarded(ToolCallingManager.builder().build(), calls -> {})), BROKEN)
        .ask("Go");

    assertThat(chat.lastRequest().summary()).endsWith("tool a: The tool failed.");
  }

  @Test
  void aProcessorThatThrowsFailsTheTurnBeforeTheNextCall() {
    ToolCallingManager manager =
        processing(DefaultToolExecutionExceptionProcessor.builder().alwaysThrow(true).build());

    chat.with(agent(manager), BROKEN.toolCall("b", "f", "{\"n\":1}"));

    assertThat(chat.failureOf("Go")).doesNotContain("hunter2");
    assertThat(tools.ran).containsExactly("broken");
  }

  @Test
  void aToolMayBeGivenByName() {
    assumeTrue(Provider.VERSION_1, "Spring AI 2 has no such option");
    ChatClient.Builder client =
        Chat.clientWith(
            ToolCallingManager.builder()
                .toolCallbackResolver(
                    new StaticToolCallbackResolver(List.of(ToolCallbacks.from(tools))))
                .build());
    Provider.call(client, "defaultToolNames", (Object) new String[] {"f"});

    chat.with(SpringAiAgent.builder(client.build()).requireApproval("f"), doubling("a", 1))
        .ask("Go");
    chat.approve("a");

    assertThat(tools.ran).containsExactly("f 1");
    assertThat(chat.lastRequest().toolNames()).containsExactly("f");
  }

  @Test
  void aClientsNextCallStartsWhenTheOneBeforeHasEnded() throws Exception {
    BlockingQueue<Runnable> calls = new LinkedBlockingQueue<>();
    List<List<String>> ranBeforeEach = new CopyOnWriteArrayList<>();
    Send<ChatResponse> send =
        askForTwoCalls(
            agent(ToolCallingManager.builder().build())
                .toolExecutor(
                    call -> {
                      ranBeforeEach.add(List.copyOf(tools.ran));
                      calls.add(call);
                    }));

    calls.take().run();
    calls.take().run();

    assertThat(Chat.statusOf(send)).isEqualTo(RunStatus.COMPLETE);
    assertThat(ranBeforeEach).containsExactly(List.of(), List.of("f 1"));
  }

  @Test
  void itsCallsCanRunSideBySide() throws Exception {
    BlockingQueue<Runnable> calls = new LinkedBlockingQueue<>();
    Send<ChatResponse> send =
        askForTwoCalls(
            agent(ToolCallingManager.builder().build())
                .parallelTools(true)
                .toolExecutor(calls::add));

    Runnable first = calls.take();
    calls.take().run();
    first.run();

    assertThat(Chat.statusOf(send)).isEqualTo(RunStatus.COMPLETE);
    assertThat(tools.ran).containsExactly("f 2", "f 1");
  }

  private Send<ChatResponse> askForTwoCalls(SpringAiAgent.Builder agent) {
    return chat.with(agent, doubling("a", 1).toolCall("b", "f", "{\"n\":2}")).view().sendText("Go");
  }

  private static Script doubling(String id, int number) {
    return script().toolCall(id, "f", "{\"n\":" + number + "}");
  }

  private static ToolCallingManager refusing() {
    return new Guarded(
        ToolCallingManager.builder().build(),
        calls -> {
          throw new SecurityException("Only for hunter2");
        });
  }

  private static ToolCallingManager processing(ToolExecutionExceptionProcessor processor) {
    return ToolCallingManager.builder().toolExecutionExceptionProcessor(processor).build();
  }

  private static ToolCallingManager limitedTo(int callsOfEachTool, String behaviour) {
    DefaultToolCallingManager.Builder builder = ToolCallingManager.builder();
    Provider.call(builder, "maxCallsPerTool", callsOfEachTool);
    Class<?> type =
        ClassUtils.resolveClassName(
            "org.springframework.ai.model.tool.ToolCallLimitBehavior", null);
    Provider.call(
        builder, "onLimitExceeded", new SimpleTypeConverter().convertIfNecessary(behaviour, type));
    return builder.build();
  }

  private SpringAiAgent.Builder agent(ToolCallingManager manager) {
    return SpringAiAgent.builder(client(manager).build());
  }

  private ChatClient.Builder client(ToolCallingManager manager) {
    return Chat.clientWith(manager).defaultTools(tools);
  }
}
