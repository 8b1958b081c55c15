package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.ChatMemoryProvider;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.memory.chat.TokenWindowChatMemory;
import dev.langchain4j.model.TokenCountEstimator;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.MemoryId;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.memory.ChatMemoryAccess;
import dev.langchain4j.store.memory.chat.ChatMemoryStore;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A service that is built once, and whose memory must hold each turn's branch. */
class ServiceMemoryTest extends ChatTestBase {
  interface Shared extends ChatMemoryAccess {
    @dev.langchain4j.service.SystemMessage("Be brief")
    TokenStream chat(@MemoryId Object id, @dev.langchain4j.service.UserMessage String question);
  }

  interface Late extends Shared {}

  interface Stubborn extends Shared {}

  private final Map<Object, List<ChatMessage>> stored = new ConcurrentHashMap<>();
  private final ChatMemoryStore store =
      new ChatMemoryStore() {
        @Override
        public List<ChatMessage> getMessages(Object id) {
          return stored.getOrDefault(id, List.of());
        }

        @Override
        public void updateMessages(Object id, List<ChatMessage> messages) {
          stored.put(id, List.copyOf(messages));
        }

        @Override
        public void deleteMessages(Object id) {
          stored.remove(id);
        }
      };
  private final ChatMemoryProvider own =
      id -> MessageWindowChatMemory.builder().id(id).maxMessages(4).chatMemoryStore(store).build();

  @AutoClose private final Warnings warnings = new Warnings();

  private <T> AiServices<T> service(Class<T> type) {
    return AiServices.builder(type)
        .streamingChatModel(Client.OPENAI.model(chat.model))
        .tools(chat.tools);
  }

  private Shared onBranches(ChatMemoryProvider provider) {
    return service(Shared.class)
        .chatMemoryProvider(LangChain4jAgent.chatMemoryProvider(provider))
        .build();
  }

  private static LangChain4jAgent withTurnsId(Shared bean) {
    return LangChain4jAgent.of((memory, question) -> bean.chat(memory.id(), question.singleText()));
  }

  private void ask(String question, String answer) {
    assertThat(chat.ask(UserMessage.from(question), script().text(answer)))
        .isEqualTo(RunStatus.COMPLETE);
  }

  private void regenerateLast() {
    chat.model.enqueue(DONE);
    Chat.status(
        chat.view.regenerate(chat.view.snapshot().get(chat.view.snapshot().size() - 1).id()));
  }

  @Test
  void eachTurnGetsItsBranchInTheApplicationsWindowAndLeavesNothingBehind() {
    List<Object> ids = new CopyOnWriteArrayList<>();
    Shared bean = onBranches(own);
    chat.use(
        LangChain4jAgent.of(
            (memory, question) -> {
              ids.add(memory.id());
              return bean.chat(memory.id(), question.singleText());
            }));
    ask("One", "1");
    ask("Two", "2");
    regenerateLast();
    assertThat(chat.lastPrompt())
        .containsExactly("system: Be brief", "user: One", "assistant: 1", "user: Two");
    ask("Three", "3");

    assertThat(chat.lastPrompt())
        .containsExactly(
            "system: Be brief", "assistant: 1", "user: Two", "assistant: Done", "user: Three");
    assertThat(ids)
        .hasSize(4)
        .doesNotHaveDuplicates()
        .allSatisfy(id -> assertThat(bean.getChatMemory(id)).isNull());
    await().until(stored::isEmpty);
    assertThat(warnings.lines).isEmpty();
  }

  @Test
  void conversationsThatOverlapUnderOneIdStayApart() {
    Shared bean = onBranches(id -> MessageWindowChatMemory.withMaxMessages(20));
    LangChain4jAgent agent =
        LangChain4jAgent.of((memory, question) -> bean.chat(7L, question.singleText()));
    try (Chat bobs = new Chat()) {
      chat.use(agent);
      bobs.use(agent);
      chat.model.enqueue(script().toolCall("a", "slow", "{}"), DONE, DONE);
      Send<ChatModelStreamingEvent> bob = bobs.view.sendText("Bob's secret");
      Chat.await(chat.tools.slowThread);
      chat.ask(UserMessage.from("Ann's secret"));
      assertThat(chat.lastPrompt()).containsExactly("system: Be brief", "user: Ann's secret");

      chat.tools.release.countDown();
      Chat.status(bob);
      assertThat(chat.lastPrompt())
          .containsExactly(
              "system: Be brief", "user: Bob's secret", "assistant: a=slow({})", "tool a: late");
    }
  }

  @Test
  void otherCallersOfTheServiceKeepTheirOwnMemory() {
    Shared bean = onBranches(own);
    chat.use(
        LangChain4jAgent.builder(
                (memory, question, turn) ->
                    bean.chat(turn.clientId().orElseThrow(), question.singleText()))
            .build());
    for (String question : List.of("By mail", "By phone")) {
      ask("On the channel", "1");
      chat.model.enqueue(DONE);
      CompletableFuture<ChatResponse> answered = new CompletableFuture<>();
      bean.chat("alice", question)
          .onCompleteResponse(answered::complete)
          .onError(answered::completeExceptionally)
          .start();
      Chat.await(answered);
    }
    assertThat(chat.lastPrompt())
        .containsExactly("system: Be brief", "user: By mail", "assistant: Done", "user: By phone");
  }

  @Test
  void toolsGetTheRepliesMemoryIdAndAnOptionGivesItToTheMemoryToo() {
    Shared bean = onBranches(own);
    List<Object> ids = new CopyOnWriteArrayList<>();
    LangChain4jAgent.ServiceBuilder builder =
        LangChain4jAgent.builder(
            (memory, question) -> {
              ids.add(memory.id());
              return bean.chat(memory.id(), question.singleText());
            });
    for (LangChain4jAgent agent : List.of(builder.build(), builder.keepMemoryId().build())) {
      chat.answerWith(turn -> agent.reply(turn.messages(), "customer 7"));
      chat.ask(script().toolCall("a" + ids.size(), "whoAmI", "{}"), DONE);
    }
    assertThat(chat.lines()).contains("tool a0: customer 7", "tool a1: customer 7");
    assertThat(ids.indexOf("customer 7")).isEqualTo(1);
  }

  @Test
  void aProviderThatSharesOneMemoryIsRefusedAndLeftAsItWas() {
    ChatMemory one = MessageWindowChatMemory.withMaxMessages(9);
    one.add(UserMessage.from("Bob's secret"));
    chat.use(withTurnsId(onBranches(id -> one)));

    assertThat(Chat.await(chat.send().result()).error())
        .hasMessageContaining("every id the same memory");
    assertThat(one.messages()).containsExactly(UserMessage.from("Bob's secret"));
  }

  @Test
  void aServicesOwnProviderIsFilledLateAndAWarningNamesTheFix() {
    chat.use(withTurnsId(service(Late.class).chatMemoryProvider(own).build()));
    ask("One", "1");
    ask("Two", "2");
    regenerateLast();

    assertThat(chat.lastPrompt())
        .containsExactly("system: Be brief", "user: One", "assistant: 1", "user: Two");
    assertThat(warnings.lines)
        .singleElement()
        .asString()
        .contains("too late", "LangChain4jAgent.chatMemoryProvider");
    await().until(stored::isEmpty);
  }

  @Test
  void aServiceThatKeepsItsOwnConversationOrNoneIsWarnedOf() {
    Shared stubborn = service(Stubborn.class).chatMemoryProvider(own).build();
    chat.use(
        LangChain4jAgent.of((memory, question) -> stubborn.chat("alice", question.singleText())));
    ask("One", "1");
    AgentKind.Assistant forgetful = service(AgentKind.Assistant.class).build();
    chat.use(LangChain4jAgent.of((memory, question) -> forgetful.chat(question.contents())));
    ask("Two", "2");

    assertThat(warnings.lines)
        .hasSize(2)
        .allMatch(line -> line.contains("LangChain4jAgent.chatMemoryProvider"));
    assertThat(warnings.lines.get(0)).contains("Stubborn", "repeats a regenerated question");
    assertThat(warnings.lines.get(1)).contains("forgets");
    assertThat(stored).containsOnlyKeys("alice");
  }

  @Test
  void aWrappedStreamNeedsTheTurnsOwnId() {
    Shared bean = onBranches(own);
    chat.use(
        LangChain4jAgent.of(
            (memory, question) ->
                AgentKind.wrapped(bean.chat(memory.id(), question.singleText()))));
    chat.ask(script().toolCall("a", "now", "{}"), DONE);
    assertThat(chat.lastPrompt())
        .containsExactly("system: Be brief", "user: Hi", "assistant: a=now({})", "tool a: noon");

    chat.use(
        LangChain4jAgent.of(
            (memory, question) -> AgentKind.wrapped(bean.chat("alice", question.singleText()))));
    assertThat(Chat.await(chat.send().result()).error()).hasMessageContaining("memory.id()");
  }

  @Test
  void aServiceOnAnotherThreadFindsItsBranchByTheTurnsIdOrFails() {
    Shared bean = onBranches(own);
    chat.use(
        LangChain4jAgent.of(
            (memory, question) ->
                CompletableFuture.supplyAsync(() -> bean.chat(memory.id(), question.singleText()))
                    .join()));
    ask("One", "1");
    ask("Two", "2");
    assertThat(chat.lastPrompt()).contains("user: One");

    chat.use(
        LangChain4jAgent.of(
            (memory, question) ->
                CompletableFuture.supplyAsync(() -> bean.chat("guest", question.singleText()))
                    .join()));
    assertThat(Chat.await(chat.send().result()).error()).hasMessageContaining("another thread");
    assertThat(chat.model.exchanges()).hasSize(2);
  }

  @Test
  void theProvidersChoicesForARealIdHoldAndItsStoreIsNotWritten() {
    List<ChatMessage> before = List.of(UserMessage.from("By mail"));
    stored.put(7L, before);
    Shared bean =
        onBranches(
            id ->
                TokenWindowChatMemory.builder()
                    .id(id)
                    .maxTokens(((Long) id).intValue() - 4, new OnePerMessage())
                    .chatMemoryStore(store)
                    .build());
    chat.use(LangChain4jAgent.of((memory, question) -> bean.chat(7L, question.singleText())));
    ask("One", "1");
    ask("Two", "2");
    ask("Three", "3");

    assertThat(chat.lastPrompt())
        .containsExactly("system: Be brief", "user: Two", "assistant: 2", "user: Three");
    assertThat(stored).isEqualTo(Map.of(7L, before));
  }

  @Test
  void whatAProviderPutsInANewMemoryStaysAndHandlersCanReadTheMemory() {
    Shared bean =
        onBranches(
            id -> {
              ChatMemory memory = MessageWindowChatMemory.withMaxMessages(9);
              memory.add(UserMessage.from("I am " + id), AiMessage.from("Noted"));
              return memory;
            });
    List<ChatMessage> archive = new CopyOnWriteArrayList<>();
    chat.use(
        LangChain4jAgent.of(
            (memory, question) ->
                bean.chat("alice", question.singleText())
                    .onCompleteResponse(
                        answer -> archive.addAll(bean.getChatMemory("alice").messages()))));
    ask("One", "1");

    assertThat(Chat.lines(archive.subList(1, archive.size())))
        .containsExactly("user: I am alice", "assistant: Noted", "user: One", "assistant: 1");
  }

  private static final class OnePerMessage implements TokenCountEstimator {
    @Override
    public int estimateTokenCountInText(String text) {
      return 1;
    }

    @Override
    public int estimateTokenCountInMessage(ChatMessage message) {
      return 1;
    }

    @Override
    public int estimateTokenCountInMessages(Iterable<ChatMessage> messages) {
      return (int) StreamSupport.stream(messages.spliterator(), false).count();
    }
  }
}
