package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Chat.statusOf;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.aitransport.spi.TransportException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Tools on the agent, on the client and after approval, resumed from the channel alone. */
class ToolsTest {
  private static final Script BOOK = script().toolCall("b", "book", "{\"city\":\"Rome\"}");
  private static final JsonNode OSLO = TextNode.valueOf("Oslo");

  @RegisterExtension final Chat chat = new Chat();
  private final Tools tools = new Tools();

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void mixesAllThreeKindsInOneRound(Provider provider) {
    chat.with(agent(provider), BOOK.toolCall("a", "f", "{\"n\":1}").toolCall("c", "location"));

    assertThat(chat.ask("Go")).isEqualTo(RunStatus.SUSPENDED);
    assertThat(tools.ran).containsExactly("f 1");
    assertThat(statusOf(chat.view().approve(chat.holderOf("b"), "b")))
        .isEqualTo(RunStatus.SUSPENDED);
    assertThat(statusOf(chat.view().toolResult(chat.holderOf("c"), "c", OSLO)))
        .isEqualTo(RunStatus.COMPLETE);

    assertThat(tools.ran).containsExactly("f 1", "book Rome");
    assertThat(chat.exchanges()).hasSize(2);
    assertThat(chat.lastRequest().summary())
        .endsWith("tool b: {\"booked\":\"Rome\"}", "tool a: 2", "tool c: Oslo");
    assertThat(chat.answer().getText()).isEqualTo("Done.");
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void tellsTheModelOfADenial(Provider provider) {
    chat.with(agent(provider), BOOK).ask("Go");

    assertThat(statusOf(chat.view().deny(chat.holderOf("b"), "b", "Too dear")))
        .isEqualTo(RunStatus.COMPLETE);

    assertThat(tools.ran).isEmpty();
    assertThat(chat.lastRequest().summary().get(2)).contains("denied", "Too dear");
  }

  @Test
  void continuesInAFork() {
    chat.with(agent(OPENAI), script().toolCall("c", "location")).ask("Go");

    assertThat(statusOf(chat.view().forkWithToolResult(chat.holderOf("c"), "c", OSLO)))
        .isEqualTo(RunStatus.COMPLETE);

    assertThat(chat.lastRequest().summary())
        .containsExactly("user: Go", "assistant: c=location({})", "tool c: Oslo");
  }

  @Test
  void anApprovalOfAClientsOwnCallRunsNothing() {
    chat.with(agent(OPENAI), script().toolCall("c", "location")).ask("Go");
    String holder = chat.holderOf("c");

    chat.view().approve(holder, "c").result().handle((run, refused) -> run).join();

    assertThat(tools.ran).isEmpty();
    assertThat(chat.exchanges()).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void answersCallsThatTheUserWalkedAwayFrom(Provider provider) {
    chat.with(agent(provider), BOOK).ask("Go");

    assertThat(chat.ask("Never mind")).isEqualTo(RunStatus.COMPLETE);

    assertThat(tools.ran).isEmpty();
    assertThat(chat.lastRequest().summary())
        .endsWith(
            "tool b: The call was interrupted, and has no result.",
            "assistant: (no answer)",
            "user: Never mind");
  }

  @Test
  void reportsFailuresWithoutTheirText() {
    chat.with(
        agent(OPENAI),
        script().toolCall("a", "broken").toolCall("b", "nope").toolCall("c", "f", "{\"n\":\"x\"}"));

    assertThat(chat.ask("Go")).isEqualTo(RunStatus.COMPLETE);

    assertThat(chat.calls()).hasSize(3).allMatch(call -> call.contains("OUTPUT_ERROR"));
    assertThat(chat.messages().get(2).getMetadata())
        .containsEntry("aitransport.failed", List.of("a", "b", "c"));
    assertThat(chat.wire() + " " + chat.lastRequest().body()).doesNotContain("hunter2");
  }

  @Test
  void givesTheErrorMapperWhatTheToolThrew() {
    chat.with(
        agent(OPENAI).toolErrors(thrown -> thrown.getClass().getSimpleName()),
        script().toolCall("a", "broken"));

    chat.ask("Go");

    assertThat(chat.calls()).containsExactly("a broken {} OUTPUT_ERROR IllegalStateException");
  }

  @Test
  void stopsAtTheLimitOfRounds() {
    chat.with(
        agent(OPENAI).maxRounds(2), script().toolCall("a", "now"), script().toolCall("b", "now"));

    assertThat(chat.ask("Go")).isEqualTo(RunStatus.ERROR);

    assertThat(chat.exchanges()).hasSize(2);
  }

  @Test
  void aDirectResultIsTheAnswerUnlessAnotherToolSharesItsRound() {
    Script receipt = script().toolCall("a", "receipt");
    chat.with(agent(OPENAI), receipt, receipt.toolCall("b", "now"));

    chat.ask("Go");
    assertThat(chat.answer().getText()).isEqualTo("Your receipt.");
    assertThat(chat.exchanges()).hasSize(1);

    chat.ask("Again");
    assertThat(chat.answer().getText()).isEqualTo("Done.");
  }

  @ParameterizedTest
  @EnumSource
  void takesOverTheToolsInAModelsOwnOptions(Provider provider) {
    chat.with(
        SpringAiAgent.builder(Chat.modelWithTools(provider, tools))
            .requireApproval("book")
            .clientTools(Tools.LOCATION),
        BOOK);

    assertThat(chat.ask("Go")).isEqualTo(RunStatus.SUSPENDED);

    assertThat(tools.ran).isEmpty();
    assertThat(chat.lastRequest().toolNames()).contains("book", "location").doesNotHaveDuplicates();
  }

  @Test
  void refusesToolsThatCannotWork() {
    assertThatThrownBy(() -> agent(OPENAI).requireApproval("bok").build())
        .isInstanceOf(TransportException.class)
        .hasMessageContaining("'bok'");
    assertThatThrownBy(() -> agent(OPENAI).tools(tools).build()).hasMessageContaining("Two tools");
    assertThatThrownBy(() -> agent(OPENAI).tools("weather"))
        .isInstanceOf(TransportException.class)
        .hasMessageContaining("java.lang.String");
    assertThatThrownBy(() -> agent(OPENAI).build().reply(List.of())).hasMessageContaining("empty");
  }

  private SpringAiAgent.Builder agent(Provider provider) {
    return Chat.agent(provider).tools(tools).requireApproval("book").clientTools(Tools.LOCATION);
  }
}
