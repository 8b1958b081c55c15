package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.kit.TurnContext;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.aitransport.vercel.UIPart;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.SafeGuardAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.document.Document;
import org.springframework.core.Ordered;

/** An existing ChatClient keeps its system message, tools and advisors. */
class ChatClientTest {
  private static final Script CALL = script().text("Wait.").toolCall("a", "f", "{\"n\":1}");

  @RegisterExtension final Chat chat = new Chat();
  private final Tools tools = new Tools();

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void showsTheCallsOfItsTools(Provider provider) {
    chat.with(SpringAiAgent.builder(client(provider).defaultSystem("Be brief").build()), CALL);

    assertThat(chat.ask("Go {x}")).isEqualTo(RunStatus.COMPLETE);

    assertThat(chat.calls()).containsExactly("a f {\"n\":1} OUTPUT_AVAILABLE 2");
    assertThat(tools.ran).containsExactly("f 1");
    assertThat(chat.lastRequest().summary())
        .containsExactly(
            "system: Be brief", "user: Go {x}", "assistant: Wait. a=f({\"n\":1})", "tool a: 2");
    assertThat(chat.wire().toString()).doesNotContain("Be brief");
  }

  @Test
  void theSystemMessageIsNotPublished() {
    chat.with(SpringAiAgent.builder(client(OPENAI).build()).system("Be brief"), CALL).ask("Go");

    assertThat(chat.lastRequest().summary()).startsWith("system: Be brief");
    assertThat(chat.wire().toString()).contains("Wait.").doesNotContain("Be brief");
  }

  @Test
  void aSystemTemplateIsCompletedForEachTurn() {
    ChatClient client =
        client(OPENAI)
            .defaultSystem(
                system -> system.text("You are {bot}, helping {user}.").param("bot", "Ada"))
            .build();
    SpringAiAgent agent = SpringAiAgent.builder(client).build();
    chat.with(
        turn ->
            agent.reply(
                turn.messages(),
                request -> request.system(system -> system.param("user", turn.clientId().get()))));

    chat.ask("Go");

    assertThat(chat.lastRequest().summary()).startsWith("system: You are Ada, helping user.");
  }

  @Test
  void itsToolsCanNeedApproval() {
    ChatClient client = client(OPENAI).defaultSystem("Old").build();
    chat.with(SpringAiAgent.builder(client).system("New").requireApproval("f"), CALL).ask("Go");
    assertThat(tools.ran).isEmpty();

    Chat.statusOf(chat.view().approve(chat.holderOf("a"), "a"));

    assertThat(tools.ran).containsExactly("f 1");
    assertThat(chat.lastRequest().summary()).startsWith("system: New", "user: Go");
  }

  @Test
  void oneReplyCanHaveItsOwnToolsAndContext() {
    SpringAiAgent agent = Chat.agent(OPENAI).build();
    chat.with(
        turn -> {
          String asker = TurnContext.of(turn.messages()).askerId().orElseThrow();
          return agent.reply(
              turn.messages(),
              request -> request.tools(tools).toolContext(Map.of("tenant", asker)));
        },
        script().toolCall("a", "tenant"));

    chat.ask("Go");

    assertThat(chat.calls()).containsExactly("a tenant {} OUTPUT_AVAILABLE \"user\"");
  }

  @Test
  void advisorsRunInTheOrderThatSpringGivesThem() {
    ChatClient client =
        ChatClient.builder(Chat.model(OPENAI))
            .defaultAdvisors(
                appending(" c", 5),
                appending(" a", 1),
                appending(" b", 1),
                appending(" first", Ordered.HIGHEST_PRECEDENCE))
            .build();
    client.prompt("Go").stream().content().blockLast();
    List<String> plain = chat.lastRequest().summary();

    chat.with(SpringAiAgent.builder(client)).ask("Go");

    assertThat(chat.lastRequest().summary()).isEqualTo(plain);
    assertThat(plain.get(0)).contains(" a", " b").endsWith(" c");
  }

  @Test
  void publishesRetrievedSourcesOnceAndWithoutTheirText() {
    List<Document> found =
        List.of(
            new Document("1", "secret text", Map.of("file_name", "rules.pdf")),
            new Document("2", "more", Map.of("url", "https://example.com/a", "title", "A")));
    StreamAdvisor retrieval =
        Advisors.of(
            0,
            (request, chain) ->
                chain.nextStream(
                    request.mutate().context("qa_retrieved_documents", found).build()));

    chat.with(SpringAiAgent.builder(client(OPENAI).defaultAdvisors(retrieval).build()), CALL);
    chat.ask("Go");

    assertThat(chat.parts(UIPart.SourceDocument.class))
        .extracting(UIPart.SourceDocument::title)
        .containsExactly("rules.pdf");
    assertThat(chat.parts(UIPart.SourceUrl.class))
        .containsExactly(new UIPart.SourceUrl("2", "https://example.com/a", "A", null));
    assertThat(chat.wire().toString()).doesNotContain("secret");
  }

  @Test
  void anAdvisorMayAnswerInTheModelsPlace() {
    StreamAdvisor guard =
        SafeGuardAdvisor.builder().sensitiveWords(List.of("poison")).failureResponse("No.").build();
    chat.with(SpringAiAgent.builder(client(OPENAI).defaultAdvisors(guard).build()));

    assertThat(chat.ask("poison?")).isEqualTo(RunStatus.COMPLETE);

    assertThat(chat.answer().getText()).isEqualTo("No.");
    assertThat(chat.exchanges()).isEmpty();
  }

  @Test
  void anAdvisorMayRewriteResponsesAndDropTheirMetadata() {
    StreamAdvisor shouting =
        Advisors.rewriting(pieces -> pieces.map(text -> text.toUpperCase(Locale.ROOT)), 0);
    chat.with(SpringAiAgent.builder(client(OPENAI).defaultAdvisors(shouting).build()));

    assertThat(chat.ask("Go")).isEqualTo(RunStatus.COMPLETE);

    assertThat(chat.answer().getText()).isEqualTo("DONE.");
  }

  private ChatClient.Builder client(Provider provider) {
    return ChatClient.builder(Chat.model(provider)).defaultTools(tools);
  }

  private static StreamAdvisor appending(String suffix, int order) {
    return Advisors.rewording(text -> text + suffix, order);
  }
}
