package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.kit.TurnContext;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.BinaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.ChatMemoryRepository;
import org.springframework.ai.chat.memory.InMemoryChatMemoryRepository;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.UserMessage;

/** Stores that limit, redact or already hold what a memory advisor gives them. */
class MemoryStoresTest {
  /** Longer than the 36 characters of Spring AI's JDBC schemas. */
  private static final String CHANNEL = "ai:3f2b8c1e-5d4a-4e6f-9a7b-0c1d2e3f4a5b";

  private static final String ID =
      UUID.nameUUIDFromBytes(CHANNEL.getBytes(StandardCharsets.UTF_8)).toString();

  @RegisterExtension final Chat chat = new Chat(CHANNEL);
  @RegisterExtension final Log log = new Log();

  /** Passes each text through a function of its conversation's id and itself. */
  private record Column(ChatMemoryRepository rows, BinaryOperator<String> write)
      implements ChatMemoryRepository {
    @Override
    public List<String> findConversationIds() {
      return rows.findConversationIds();
    }

    @Override
    public List<Message> findByConversationId(String id) {
      return rows.findByConversationId(id);
    }

    @Override
    public void saveAll(String id, List<Message> messages) {
      rows.saveAll(id, messages.stream().map(message -> written(id, message)).toList());
    }

    private Message written(String id, Message message) {
      String text = write.apply(id, message.getText());
      return message instanceof UserMessage ? new UserMessage(text) : new AssistantMessage(text);
    }

    @Override
    public void deleteByConversationId(String id) {
      rows.deleteByConversationId(id);
    }
  }

  /** Hides the rule of the memory behind it. */
  private record Own(ChatMemory memory) implements ChatMemory {
    @Override
    public void add(String id, List<Message> messages) {
      memory.add(id, messages);
    }

    @Override
    public List<Message> get(String id) {
      return memory.get(id);
    }

    @Override
    public void clear(String id) {
      memory.clear(id);
    }
  }

  @Test
  void aLongChannelNameBecomesAnIdThatFitsTheStockSchema() {
    ChatMemory memory = memoryThat((id, text) -> checked(id.length() <= 36, text));
    List.of("One", "Two").forEach(chat.with(SpringAiAgent.builder(clientOf(memory)))::ask);

    edit(2);

    assertThat(memory.get(ID))
        .extracting(Message::getText)
        .containsExactly("One", "Done.", "Edited", "Done.");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Wait. ", "Checking 1234. "})
  void whatARepositoryRedactsStaysRedacted(String besideTheCall) {
    ChatClient client = clientOf(memoryThat((id, text) -> text.replace("1234", "[pin]")));
    Script[] rounds = {
      script().text(besideTheCall).toolCall("a", "now", "{}"), script().text("It is 1234.")
    };
    chat.askPlainly(client, "Is it 1234?", rounds);
    chat.askPlainly(client, "Two");
    String[] plain = chat.lastRequest().summary().toArray(String[]::new);

    chat.with(SpringAiAgent.builder(client).requireApproval("now"), rounds).ask("Is it 1234?");
    chat.approve("a");
    chat.ask("Two");

    assertThat(chat.lastRequest().summary())
        .hasSameSizeAs(plain)
        .startsWith(plain[0])
        .noneMatch(line -> line.contains("1234"));
    assertThat(chat.lastRequest().summary().get(1))
        .isEqualTo("assistant: " + besideTheCall.replace("1234", "[pin]") + "It is [pin].");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAnswerThatTheStoreRefusedFailsNoLaterTurn(boolean ofItsOwn) {
    ChatMemory narrow = memoryThat((id, text) -> checked(text.length() < 20, text));
    chat.with(
        SpringAiAgent.builder(clientOf(ofItsOwn ? new Own(narrow) : narrow)),
        script().text("Yes."),
        script().toolCall("a", "now", "{}"),
        script().text("x".repeat(30)));
    chat.ask("One");
    assertThat(chat.ask("Two")).isEqualTo(RunStatus.ERROR);

    assertThat(List.of(chat.ask("Three"), chat.ask("Four"))).containsOnly(RunStatus.COMPLETE);

    assertThat(chat.lastRequest().summary()).startsWith("user: One").contains("user: Three");
    assertThat(narrow.get(ID))
        .extracting(Message::getText)
        .containsExactly("One", "Yes.", "Two", "Three", "Done.", "Four", "Done.");
  }

  @Test
  void aMemoryThatTakesOnlyKnownIdsSurvivesAFailureAndAnEdit() {
    ChatMemory memory = new Own(memoryThat((id, text) -> checked(id.equals(ID), text)));
    chat.with(
        SpringAiAgent.builder(clientOf(memory)),
        script().text("Yes."),
        Script.httpError(400, "Bad"));
    List.of("One", "Two", "Three", "Four").forEach(chat::ask);
    assertThat(log.lines).isEmpty();

    assertThat(edit(chat.view().snapshot().size() - 2)).isEqualTo(RunStatus.COMPLETE);

    assertThat(chat.lastRequest().summary())
        .containsExactly(
            "user: One", "assistant: Yes.", "user: Three", "assistant: Done.", "user: Edited");
    assertThat(log.lines).singleElement().asString().contains("$Own refused");
  }

  @Test
  void turnsThatOnlyTheMemoryHasAreWarnedOf() {
    ChatMemory memory = memoryThat((id, text) -> text);
    memory.add(ID, List.of(new UserMessage("Long ago"), new AssistantMessage("Yes.")));

    chat.with(SpringAiAgent.builder(clientOf(memory))).ask("One");

    assertThat(log.lines).singleElement().asString().contains("Earlier conversations");
  }

  @Test
  void anEarlierConversationGoesOnAsWithoutUs() {
    ChatMemory memory = memoryThat((id, text) -> text);
    ChatClient client = clientOf(memory);
    String oldId = "old";
    for (String id : List.of(oldId, "plain")) {
      memory.add(id, List.of(new UserMessage("Long ago"), new AssistantMessage("Yes.")));
    }
    List.of("One", "Two").forEach(question -> chat.askPlainly(client, question));
    List<String> plain = chat.lastRequest().summary();
    SpringAiAgent agent = SpringAiAgent.builder(client).build();
    chat.with(
        turn -> {
          List<Message> prompt = new ArrayList<>(memory.get(oldId));
          prompt.addAll(turn.messages());
          return agent.reply(TurnContext.of(turn.messages()).attachTo(prompt));
        });

    List.of("One", "Two").forEach(chat::ask);

    assertThat(chat.lastRequest().summary()).isEqualTo(plain).startsWith("user: Long ago");
    assertThat(log.lines).isEmpty();
  }

  private RunStatus edit(int position) {
    return Chat.statusOf(
        chat.view().edit(chat.view().snapshot().get(position).id(), new UserMessage("Edited")));
  }

  private static String checked(boolean fits, String text) {
    if (!fits) {
      throw new IllegalArgumentException("Constraint violated");
    }
    return text;
  }

  private static ChatMemory memoryThat(BinaryOperator<String> write) {
    return MessageWindowChatMemory.builder()
        .chatMemoryRepository(new Column(new InMemoryChatMemoryRepository(), write))
        .build();
  }

  private static ChatClient clientOf(ChatMemory memory) {
    return ChatClient.builder(Chat.model(OPENAI))
        .defaultTools(new Tools())
        .defaultAdvisors(MessageChatMemoryAdvisor.builder(memory).build())
        .build();
  }
}
