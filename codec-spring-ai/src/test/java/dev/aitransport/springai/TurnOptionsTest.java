package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Chat.await;
import static dev.aitransport.springai.Chat.statusOf;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.PromptWindow;
import dev.aitransport.kit.ToolCallContext;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.tool.annotation.Tool;

/** What the kit gives each turn: a tool's context, tools and approvals by caller, and a window. */
class TurnOptionsTest {
  @RegisterExtension final Chat chat = new Chat();
  private final Tools tools = new Tools();

  static final class Reporter {
    final CompletableFuture<Void> cancelled = new CompletableFuture<>();

    @Tool(description = "Names its caller")
    String who() {
      ToolCallContext context = ToolCallContext.current();
      return context.turn().clientId().orElseThrow() + " in " + context.turn().sessionName();
    }

    @Tool(description = "Works until it is cancelled")
    String work() {
      ToolCallContext context = ToolCallContext.current();
      context.progress("half");
      context.cancelled().join();
      cancelled.complete(null);
      return "late";
    }
  }

  @Test
  void aToolLearnsItsConversationAndCaller() {
    chat.with(Chat.agent(OPENAI).tools(new Reporter()), script().toolCall("a", "who")).ask("Go");
    assertThat(chat.firstCall().output().asText()).isEqualTo("user in ai:chat");
  }

  @Test
  void aToolReportsProgressAndSeesACancel() {
    Reporter reporter = new Reporter();
    chat.with(Chat.agent(OPENAI).tools(reporter), script().toolCall("a", "work"));
    Send<ChatResponse> send = chat.view().sendText("Go");
    Awaitility.await().until(() -> chat.wire().toString().contains("half"));
    send.cancel();
    await(reporter.cancelled);
    assertThat(statusOf(send)).isEqualTo(RunStatus.CANCELLED);
    chat.ask("Next");
    assertThat(chat.lastRequest().summary().toString()).doesNotContain("half");
  }

  @Test
  void toolsAreChosenForEachTurnAndAgainOnResuming() {
    AtomicBoolean offered = new AtomicBoolean(true);
    SpringAiAgent.Builder agent =
        Chat.agent(OPENAI)
            .requireApproval("f")
            .toolsForTurn(
                turn ->
                    offered.get() && turn.clientId().isPresent()
                        ? List.of(tools, Tools.LOCATION)
                        : List.of());
    chat.with(agent, script().toolCall("a", "f", "{\"n\":1}").toolCall("c", "location"));
    assertThat(chat.ask("Go")).isEqualTo(RunStatus.SUSPENDED);
    assertThat(statusOf(chat.view().approve(chat.holderOf("a"), "a")))
        .isEqualTo(RunStatus.SUSPENDED);
    statusOf(chat.view().toolResult(chat.holderOf("c"), "c", TextNode.valueOf("Oslo")));
    assertThat(chat.lastRequest().summary()).endsWith("tool a: 2", "tool c: Oslo");
    offered.set(false);
    chat.ask("Again");
    assertThat(chat.lastRequest().toolNames()).isEmpty();
  }

  @Test
  void approvalMayDependOnTheArgumentsAndTheCaller() {
    chat.with(
        Chat.agent(OPENAI)
            .tools(tools)
            .requireApprovalIf(
                (call, turn) ->
                    call.input().path("n").asInt() > 1
                        && turn.clientId().orElseThrow().equals("user")),
        script().toolCall("a", "f", "{\"n\":1}").toolCall("b", "f", "{\"n\":2}"));
    assertThat(chat.ask("Go")).isEqualTo(RunStatus.SUSPENDED);
    assertThat(tools.ran).containsExactly("f 1");
  }

  @Test
  void aWindowDropsWholeTurnsAndKeepsTheSystemMessage() {
    chat.with(
        Chat.agent(OPENAI).tools(tools).system("Be brief").promptWindow(PromptWindow.ofMessages(5)),
        script().toolCall("a", "now"));
    chat.ask("One");
    chat.ask("Two");
    assertThat(chat.lastRequest().summary()).hasSize(6);
    chat.ask("Three");
    assertThat(chat.lastRequest().summary())
        .containsExactly("system: Be brief", "user: Two", "assistant: Done.", "user: Three");
  }
}
