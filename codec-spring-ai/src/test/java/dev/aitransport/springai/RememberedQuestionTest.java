package dev.aitransport.springai;

import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;

/** What later prompts hold of a question that advisors changed. */
class RememberedQuestionTest {
  private static final Advisor MEMORY =
      MessageChatMemoryAdvisor.builder(MessageWindowChatMemory.builder().build()).order(5).build();

  @RegisterExtension final Chat chat = new Chat();

  @Test
  void aMaskLastsInAnotherAgentWithTheKeyAndReadersCannotReadIt() {
    chat.with(agent(masking(1)).questionKey("k", key(1))).ask("PIN 1234");
    chat.with(agent().questionKey("k", key(1))).ask("Next");
    assertThat(chat.lastRequest().summary())
        .containsExactly("user: PIN [hidden]", "assistant: Done.", "user: Next");
    assertThat(chat.wire().toString()).doesNotContain("[hidden]");
  }

  @Test
  void anAgentWithoutTheKeyLeavesAMaskedTurnOut() {
    chat.with(agent(masking(1)).questionKey("k", key(1))).ask("PIN 1234");
    chat.with(agent()).ask("Next");
    assertThat(chat.lastRequest().summary()).containsExactly("user: Next");
  }

  @Test
  void retrievedTextDoesNotPileUp() {
    chat.with(agent(retrieving(1))).ask("One");
    chat.ask("Two");
    assertThat(chat.lastRequest().summary())
        .containsExactly("user: One", "assistant: Done.", "user: Two +facts");
  }

  @Test
  void aMemoryAdvisorDecidesWhatIsRemembered() {
    chat.with(agent(retrieving(1), MEMORY, masking(9)).questionKey("k", key(1))).ask("PIN 1234");
    assertThat(chat.lastRequest().summary()).containsExactly("user: PIN [hidden] +facts");
    chat.ask("Next");
    assertThat(chat.lastRequest().summary()).startsWith("user: PIN 1234 +facts");

    chat.with(agent().questionKey("k", key(2))).ask("Last");
    assertThat(chat.lastRequest().summary()).startsWith("user: PIN 1234");
  }

  private static byte[] key(int fill) {
    byte[] key = new byte[16];
    Arrays.fill(key, (byte) fill);
    return key;
  }

  private static SpringAiAgent.Builder agent(Advisor... advisors) {
    return SpringAiAgent.builder(
        ChatClient.builder(Chat.model(OPENAI)).defaultAdvisors(advisors).build());
  }

  private static Advisor masking(int order) {
    return Advisors.rewording(text -> text.replace("1234", "[hidden]"), order);
  }

  private static Advisor retrieving(int order) {
    return Advisors.rewording(text -> text + " +facts", order);
  }
}
