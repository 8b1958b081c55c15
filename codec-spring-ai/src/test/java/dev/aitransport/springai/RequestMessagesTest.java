package dev.aitransport.springai;

import static dev.aitransport.springai.Advisors.OUTSIDE;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.UserMessage;
import reactor.adapter.JdkFlowAdapter;

/** What a client or a reply adds to a request stands where Spring AI puts it. */
class RequestMessagesTest {
  private static final Map<String, Consumer<ChatClient.ChatClientRequestSpec>> REPLIES =
      Map.of(
          "nothing", request -> {},
          "examples",
              request -> request.messages(new UserMessage("2+2?"), new AssistantMessage("4")),
          "text", request -> request.user("Reworded 1234"),
          "metadata", request -> request.user(user -> user.metadata("k", "v")));

  @RegisterExtension final Chat chat = new Chat();
  private final ChatMemory memory = MessageWindowChatMemory.builder().build();
  private final ChatClient client =
      ChatClient.builder(Chat.model(OPENAI))
          .defaultSystem("Hi")
          .defaultUser("Translate {text}")
          .defaultAdvisors(
              Advisors.rewording(text -> text.replace("1234", "[pin]"), OUTSIDE),
              MessageChatMemoryAdvisor.builder(memory).build())
          .build();

  @ParameterizedTest
  @ValueSource(strings = {"nothing", "examples", "text", "metadata"})
  void theQuestionComesLastAndIsMaskedAndRecorded(String added) {
    List<String> questions = List.of("One 1234", "Two 1234");
    for (String question : questions) {
      ChatClient.ChatClientRequestSpec request = client.prompt().user(question);
      REPLIES.get(added).accept(request);
      chat.askPlainly(request);
    }
    List<String> plain = chat.lastRequest().summary();
    SpringAiAgent agent = SpringAiAgent.builder(client).build();

    questions.forEach(chat.with(turn -> agent.reply(turn.messages(), REPLIES.get(added)))::ask);

    assertThat(chat.lastRequest().summary())
        .containsExactlyInAnyOrderElementsOf(plain)
        .endsWith(plain.get(plain.size() - 1))
        .noneMatch(line -> line.contains("1234"));
    // Spring AI 1 moves the system message.
    assertThat(chat.lastRequest().summary().subList(1, plain.size()))
        .isEqualTo(plain.stream().filter(line -> !line.startsWith("system")).toList());
    assertThat(memory.get("ai:chat"))
        .extracting(Message::getText)
        .isEqualTo(memory.get("plain").stream().map(Message::getText).toList());
  }

  @Test
  void aUserTextThatEqualsTheQuestionIsSentOnce() {
    SpringAiAgent agent = SpringAiAgent.builder(client).build();

    JdkFlowAdapter.flowPublisherToFlux(
            agent.reply(List.of(new UserMessage("One")), request -> request.user("One")))
        .blockLast();

    assertThat(chat.lastRequest().summary()).containsExactly("system: Hi", "user: One");
  }

  @Test
  void aReplyMayCompleteTheClientsUserTemplate() {
    Consumer<ChatClient.PromptUserSpec> values = user -> user.param("text", "One 1234");
    chat.askPlainly(client.prompt().user(values));
    List<String> plain = chat.lastRequest().summary();
    SpringAiAgent agent = SpringAiAgent.builder(client).build();

    chat.with(turn -> agent.reply(turn.messages(), request -> request.user(values)))
        .ask("One 1234");

    assertThat(chat.lastRequest().summary()).isEqualTo(plain).endsWith("user: Translate One [pin]");
  }
}
