package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Advisors.OUTSIDE;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.client.advisor.SafeGuardAdvisor;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.vectorstore.VectorStoreChatMemoryAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.SystemMessage;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;
import org.springframework.ai.vectorstore.SimpleVectorStore;
import org.springframework.ai.vectorstore.VectorStore;
import reactor.adapter.JdkFlowAdapter;

/** Memory advisors decide what later prompts hold, while the channel says what was said. */
class MemoryAdvisorsTest {
  private static final Script CALL = script().text("Wait.").toolCall("a", "f", "{\"n\":1}");

  @RegisterExtension final Chat chat = new Chat();
  private final Tools tools = new Tools();
  private final ChatMemory memory = MessageWindowChatMemory.builder().maxMessages(4).build();

  /** A memory with a rule of the application's own: it recalls the last two messages. */
  private static final class LastTurn implements ChatMemory {
    final Map<String, List<Message>> stored = new ConcurrentHashMap<>();

    @Override
    public void add(String id, List<Message> messages) {
      stored.computeIfAbsent(id, unknown -> new CopyOnWriteArrayList<>()).addAll(messages);
    }

    @Override
    public List<Message> get(String id) {
      List<Message> all = List.copyOf(stored.getOrDefault(id, List.of()));
      return all.subList(Math.max(0, all.size() - 2), all.size());
    }

    @Override
    public void clear(String id) {
      stored.remove(id);
    }
  }

  @Test
  void itsWindowBoundsThePromptAsWithoutUs() {
    ChatClient client = client(advisorOf(memory)).build();
    List<String> questions = List.of("One", "Two", "Three", "Four");
    questions.forEach(question -> chat.askPlainly(client, question));
    List<String> plain = chat.lastRequest().summary();

    questions.forEach(chat.with(SpringAiAgent.builder(client))::ask);

    assertThat(chat.lastRequest().summary()).isEqualTo(plain).startsWith("user: Two");
  }

  @Test
  void aMemoryOfTheApplicationsOwnHasItsSayAfterAnEditAndARestart() {
    LastTurn own = new LastTurn();
    List.of("One", "Two", "Three").forEach(chat.with(agent(advisorOf(own)))::ask);
    assertThat(chat.lastRequest().summary())
        .containsExactly("user: Two", "assistant: Done.", "user: Three");

    Chat.statusOf(chat.view().edit(chat.view().snapshot().get(4).id(), new UserMessage("Edited")));
    assertThat(chat.lastRequest().summary())
        .containsExactly("user: Two", "assistant: Done.", "user: Edited");
    assertThat(own.stored).containsOnlyKeys("ai:chat");
    assertThat(own.stored.get("ai:chat")).hasSize(8);

    chat.with(agent(advisorOf(new LastTurn()))).ask("Four");
    assertThat(chat.lastRequest().summary())
        .containsExactly("user: Edited", "assistant: Done.", "user: Four");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void recordsATurnOnceAndLaterPromptsHoldThat(boolean needsApproval) {
    chat.with(agent(advisorOf(memory)).requireApprovalIf((call, turn) -> needsApproval), CALL);
    if (chat.ask("One") == RunStatus.SUSPENDED) {
      chat.approve("a");
    }
    chat.ask("Two");

    assertThat(memory.get("ai:chat"))
        .extracting(Message::getText)
        .containsExactly("One", "Wait.Done.", "Two", "Done.");
    assertThat(chat.lastRequest().summary())
        .containsExactly("user: One", "assistant: Wait.Done.", "user: Two");
  }

  @Test
  void insideTheLoopItKeepsCallsAsWithoutUs() {
    assumeFalse(Provider.VERSION_1, "The loop of Spring AI 1 has no advisors in it");
    ChatMemory roomy = MessageWindowChatMemory.builder().build();
    ChatClient client =
        client(MessageChatMemoryAdvisor.builder(roomy).order(0).build())
            .defaultSystem("Hi")
            .build();
    chat.askPlainly(client, "One", CALL);
    chat.askPlainly(client, "Two");
    List<String> plain = chat.lastRequest().summary();

    chat.with(SpringAiAgent.builder(client), CALL).ask("One");
    chat.ask("Two");

    assertThat(chat.lastRequest().summary()).isEqualTo(plain).contains("tool a: 2");
    assertThat(roomy.get("ai:chat"))
        .extracting(Message::getText)
        .isEqualTo(roomy.get("plain").stream().map(Message::getText).toList());
  }

  @Test
  void anEditLeavesTheOldBranchOutButNotTheMemorysSystemMessage() {
    memory.add("ai:chat", new SystemMessage("The user is Ann"));
    chat.with(agent(advisorOf(memory))).ask("One");

    Chat.statusOf(chat.view().edit(chat.view().snapshot().get(0).id(), new UserMessage("Edited")));

    assertThat(chat.lastRequest().summary())
        .containsExactly("system: The user is Ann", "user: Edited");
  }

  @Test
  void aTurnThatIsRegeneratedOrEditedIsRecordedOnce() {
    chat.with(agent(advisorOf(memory)), script().text("Hm.")).ask("One");
    Chat.statusOf(chat.view().regenerate(chat.view().snapshot().get(1).id()));
    assertThat(memory.get("ai:chat")).extracting(Message::getText).containsExactly("One", "Done.");

    chat.ask("Two");
    Chat.statusOf(chat.view().edit(chat.view().snapshot().get(2).id(), new UserMessage("Edited")));

    assertThat(memory.get("ai:chat"))
        .extracting(Message::getText)
        .containsExactly("One", "Done.", "Edited", "Done.");
  }

  @Test
  void whatOnlyTheMemoryHasIsNotDeleted() {
    memory.add("ai:chat", List.of(new UserMessage("Long ago"), new AssistantMessage("Yes.")));

    chat.with(agent(advisorOf(memory))).ask("One");

    assertThat(memory.get("ai:chat"))
        .extracting(Message::getText)
        .containsExactly("Long ago", "Yes.", "One", "Done.");
  }

  @Test
  void oneThatWritesThePastIntoTheSystemMessageDoesSoAsWithoutUs() {
    assumeTrue(Provider.VERSION_1, "Spring AI 2 has no such advisor");
    Object builder =
        Provider.builderOf(
            "org.springframework.ai.chat.client.advisor.PromptChatMemoryAdvisor", memory);
    ChatClient client = client((Advisor) Provider.call(builder, "build")).build();
    List.of("One", "Two").forEach(question -> chat.askPlainly(client, question));
    List<String> plain = chat.lastRequest().summary();

    List.of("One", "Two").forEach(chat.with(SpringAiAgent.builder(client))::ask);

    assertThat(chat.lastRequest().summary())
        .isEqualTo(plain)
        .first()
        .asString()
        .contains("USER:One");
  }

  @Test
  void aReplyMayNameTheConversationButTheClientsSharedNameIsNotUsed() {
    SpringAiAgent agent =
        SpringAiAgent.builder(
                client(advisorOf(memory))
                    .defaultAdvisors(to -> to.param(ChatMemory.CONVERSATION_ID, "all"))
                    .build())
            .build();
    chat.with(turn -> agent.reply(turn.messages())).ask("One");
    chat.with(
            turn ->
                agent.reply(
                    turn.messages(),
                    request ->
                        request.advisors(to -> to.param(ChatMemory.CONVERSATION_ID, "mine"))))
        .ask("Two");

    assertThat(memory.get("all")).isEmpty();
    assertThat(memory.get("ai:chat")).extracting(Message::getText).containsExactly("One", "Done.");
    assertThat(memory.get("mine")).extracting(Message::getText).containsExactly("Two", "Done.");
  }

  @Test
  void aPromptOfNoConversationIsRecordedNowhere() {
    LastTurn own = new LastTurn();
    List<Message> prompt =
        List.of(new UserMessage("One"), new AssistantMessage("Yes"), new UserMessage("Two"));

    JdkFlowAdapter.flowPublisherToFlux(agent(advisorOf(own)).build().reply(prompt)).blockLast();

    assertThat(chat.lastRequest().summary()).hasSize(3);
    assertThat(own.stored).isEmpty();
  }

  @Test
  void aVectorMemoryRecordsAnApprovedTurnOnceAndRecallsOnlyItsConversation() {
    VectorStore store = SimpleVectorStore.builder(new EverythingAlike()).build();
    ChatClient client = client(VectorStoreChatMemoryAdvisor.builder(store).build()).build();
    chat.askPlainly(client, "My salary");

    chat.with(SpringAiAgent.builder(client).requireApproval("f"), CALL).ask("Hello");
    chat.approve("a");
    assertThat(chat.lastRequest().summary().get(0)).doesNotContain("Hello");
    chat.ask("Next");

    assertThat(chat.lastRequest().summary())
        .hasSize(2)
        .first()
        .asString()
        .containsOnlyOnce("Hello")
        .containsOnlyOnce("Wait.Done.")
        .doesNotContain("salary");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBlockedQuestionNeitherBlocksTheNextNorReachesTheModel(boolean withMemory) {
    ChatClient.Builder client = client(new SafeGuardAdvisor(List.of("poison"), "No.", OUTSIDE));
    chat.with(
        SpringAiAgent.builder(
            (withMemory ? client.defaultAdvisors(advisorOf(memory)) : client).build()));

    List.of("One", "poison?", "Two").forEach(chat::ask);

    assertThat(chat.messages())
        .extracting(Message::getText)
        .contains("poison?", "No.")
        .endsWith("Done.");
    assertThat(chat.lastRequest().summary())
        .containsExactly("user: One", "assistant: Done.", "user: Two");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatAnAdvisorUnmasksForReadersStaysMaskedForTheModel(boolean withMemory) {
    ChatClient.Builder client =
        client(
            Advisors.rewording(text -> text.replace("1234", "[pin]"), OUTSIDE),
            Advisors.rewriting(all -> all.map(text -> text.replace("[pin]", "1234")), OUTSIDE + 1));
    chat.with(
        SpringAiAgent.builder(
                (withMemory ? client.defaultAdvisors(advisorOf(memory)) : client).build())
            .requireApproval("now"),
        script().text("Checking [pin]. ").toolCall("a", "now"),
        script().text("It is [pin]."));

    chat.ask("Is it 1234?");
    chat.approve("a");
    assertThat(chat.answer().getText()).isEqualTo("It is 1234.");
    chat.ask("Thanks");

    assertThat(chat.exchanges())
        .map(one -> one.request().summary().toString())
        .hasSize(3)
        .noneMatch(prompt -> prompt.contains("1234"));
    assertThat(chat.lastRequest().summary().toString())
        .contains("Is it [pin]?", "Checking [pin].", "It is [pin].");
    assertThat(chat.wire().toString()).doesNotContain("[pin]");
  }

  @Test
  void aSteeredTurnKeepsTheResultThatTheModelHasNotSeen() {
    chat.with(agent(advisorOf(memory)).requireApproval("f"), CALL);
    RunInfo run = Chat.await(chat.view().sendText("One").result());
    chat.view().steer(run.id(), new UserMessage("Hurry"));
    Awaitility.await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> chat.wire().toString().contains("Hurry"));

    chat.approve("a");

    assertThat(chat.lastRequest().summary())
        .containsExactly(
            "user: One",
            "assistant: Wait. a=f({\"n\":1})",
            "tool a: 2",
            "assistant: (no answer)",
            "user: Hurry");
  }

  @Test
  void theWholeConversationCanBeSentAllTheSame() {
    List.of("One", "Two", "Three")
        .forEach(chat.with(agent(advisorOf(memory)).wholeConversation(true), CALL)::ask);

    assertThat(chat.lastRequest().summary()).hasSize(7).contains("tool a: 2");
    assertThat(memory.get("ai:chat")).extracting(Message::getText).endsWith("Three", "Done.");
  }

  @Test
  void anApprovedTurnIsRecordedOnceThoughAdvisorsWordItAnew() {
    AtomicInteger passes = new AtomicInteger();
    VectorStore store = SimpleVectorStore.builder(new EverythingAlike()).build();
    ChatClient client =
        client(
                Advisors.rewording(text -> text + " #" + passes.incrementAndGet(), OUTSIDE),
                advisorOf(memory),
                VectorStoreChatMemoryAdvisor.builder(store).build())
            .build();
    chat.with(SpringAiAgent.builder(client).requireApproval("f"), CALL).ask("One");

    chat.approve("a");

    assertThat(memory.get("ai:chat"))
        .extracting(Message::getText)
        .containsExactly("One #1", "Wait.Done.");
    assertThat(store.similaritySearch("One"))
        .extracting(Document::getText)
        .containsExactlyInAnyOrder("One #1", "Wait.Done.");
  }

  @Test
  void aMaskBetweenTwoMemoriesHoldsForTheSecondAsWithoutUs() {
    VectorStore store = SimpleVectorStore.builder(new EverythingAlike()).build();
    ChatClient client =
        client(
                VectorStoreChatMemoryAdvisor.builder(store).order(OUTSIDE).build(),
                Advisors.rewording(text -> text.replace("1234", "[pin]"), OUTSIDE + 1),
                advisorOf(memory))
            .build();
    List.of("Is it 1234?", "Two").forEach(question -> chat.askPlainly(client, question));
    assertThat(chat.lastRequest().summary()).contains("user: Is it [pin]?");

    List.of("Is it 1234?", "Two").forEach(chat.with(SpringAiAgent.builder(client))::ask);

    assertThat(chat.lastRequest().summary())
        .endsWith("user: Is it [pin]?", "assistant: Done.", "user: Two");
  }

  @Test
  void aVectorMemoryDoesNotRecallTheAnswerThatARegenerateReplaces() {
    VectorStore store = SimpleVectorStore.builder(new EverythingAlike()).build();
    chat.with(
        agent(VectorStoreChatMemoryAdvisor.builder(store).build()),
        script().text("Kept."),
        script().text("Replaced."));
    List.of("One", "Two").forEach(chat::ask);

    Chat.statusOf(chat.view().regenerate(chat.view().snapshot().get(3).id()));

    assertThat(chat.lastRequest().summary().get(0))
        .contains("One", "Kept.")
        .doesNotContain("Two", "Replaced.");
  }

  @Test
  void theWholeConversationLacksAQuestionThatNoMaskSaw() {
    ChatClient client =
        client(
                new SafeGuardAdvisor(List.of("poison"), "No.", OUTSIDE),
                Advisors.rewording(text -> text.replace("1234", "[pin]"), OUTSIDE + 1),
                advisorOf(memory))
            .build();

    List.of("poison 1234", "Two 1234", "Three")
        .forEach(chat.with(SpringAiAgent.builder(client).wholeConversation(true))::ask);

    assertThat(chat.lastRequest().summary())
        .containsExactly("user: Two [pin]", "assistant: Done.", "user: Three");
  }

  private static Advisor advisorOf(ChatMemory store) {
    return MessageChatMemoryAdvisor.builder(store).build();
  }

  private SpringAiAgent.Builder agent(Advisor advisor) {
    return SpringAiAgent.builder(client(advisor).build());
  }

  private ChatClient.Builder client(Advisor... advisors) {
    return ChatClient.builder(Chat.model(OPENAI)).defaultTools(tools).defaultAdvisors(advisors);
  }

  private static final class EverythingAlike implements EmbeddingModel {
    @Override
    public float[] embed(Document document) {
      return new float[] {1, 1};
    }

    @Override
    public EmbeddingResponse call(EmbeddingRequest request) {
      return new EmbeddingResponse(List.of(new Embedding(new float[] {1, 1}, 0)));
    }
  }
}
