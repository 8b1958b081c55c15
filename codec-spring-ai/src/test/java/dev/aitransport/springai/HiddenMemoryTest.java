package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Advisors.OUTSIDE;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.Script;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.chat.messages.Message;
import org.springframework.aop.framework.ProxyFactory;
import reactor.core.publisher.Flux;

/** Memory advisors that do not show what they are. */
class HiddenMemoryTest {
  private static final Script CALL = script().toolCall("a", "now", "{}");

  @RegisterExtension final Chat chat = new Chat();
  @RegisterExtension final Log log = new Log();
  private final ChatMemory memory = MessageWindowChatMemory.builder().build();

  private abstract static class Plain implements StreamAdvisor {
    @Override
    public String getName() {
      return "plain";
    }

    @Override
    public int getOrder() {
      return OUTSIDE;
    }
  }

  private static final class Delegating extends Plain {
    private final StreamAdvisor delegate;

    Delegating(StreamAdvisor delegate) {
      this.delegate = delegate;
    }

    @Override
    public Flux<ChatClientResponse> adviseStream(
        ChatClientRequest request, StreamAdvisorChain chain) {
      return delegate.adviseStream(request, chain);
    }
  }

  private static final class Holding extends Plain {
    private final ChatMemory store;

    Holding(ChatMemory store) {
      this.store = store;
    }

    @Override
    public Flux<ChatClientResponse> adviseStream(
        ChatClientRequest request, StreamAdvisorChain chain) {
      return MessageChatMemoryAdvisor.builder(store).build().adviseStream(request, chain);
    }
  }

  @ParameterizedTest
  @CsvSource({"delegate, 0", "field, 0", "lambda, 1", "proxy, 1"})
  void anApprovedTurnIsRecordedAndRecalledAsWithoutUs(String behind, int warnings) {
    StreamAdvisor own = MessageChatMemoryAdvisor.builder(memory).build();
    ChatClient client =
        clientOf(
            switch (behind) {
              case "delegate" -> new Delegating(own);
              case "field" -> new Holding(memory);
              case "lambda" -> Advisors.of(OUTSIDE, own::adviseStream);
              default -> (Advisor) new ProxyFactory(own).getProxy();
            });
    chat.askPlainly(client, "One", CALL);
    chat.askPlainly(client, "Two");
    List<String> plain = chat.lastRequest().summary();

    chat.with(SpringAiAgent.builder(client).requireApproval("now"), CALL).ask("One");
    chat.approve("a");
    assertThat(chat.lastRequest().summary()).containsOnlyOnce("user: One");
    chat.ask("Two");

    assertThat(chat.lastRequest().summary()).isEqualTo(plain);
    assertThat(memory.get("ai:chat"))
        .extracting(Message::getText)
        .containsExactly("One", "Done.", "Two", "Done.");
    assertThat(log.lines).hasSize(warnings).allMatch(line -> line.contains("runs unchanged"));
  }

  @Test
  void oneThatCannotBeFoundIsWarnedOfWhenItDoublesThePast() {
    StreamAdvisor own = MessageChatMemoryAdvisor.builder(memory).build();
    List<StreamAdvisor> hidden = List.of(own);
    chat.with(
        SpringAiAgent.builder(
            clientOf(
                Advisors.of(
                    OUTSIDE, (request, chain) -> hidden.get(0).adviseStream(request, chain)))));
    chat.ask("One");
    assertThat(log.lines).isEmpty();

    chat.ask("Two");

    assertThat(log.lines).singleElement().asString().contains("BaseChatMemoryAdvisor");
  }

  private static ChatClient clientOf(Advisor advisor) {
    return ChatClient.builder(Chat.model(OPENAI))
        .defaultTools(new Tools())
        .defaultAdvisors(advisor)
        .build();
  }
}
