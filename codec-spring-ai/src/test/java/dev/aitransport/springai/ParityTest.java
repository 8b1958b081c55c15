package dev.aitransport.springai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.aitransport.harness.AllowedDifference;
import dev.aitransport.harness.Application;
import dev.aitransport.harness.Comparison;
import dev.aitransport.harness.Dialogue;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Responder;
import dev.aitransport.spi.Codec;
import java.util.Base64;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.util.MimeTypeUtils;

/** The agent sends each provider what a plain ChatClient with a memory advisor sends it. */
@Timeout(60)
class ParityTest {
  record Degrees(int celsius) {}

  static final class WeatherTools {
    @Tool(description = "The sky over a city")
    String weather(String city) {
      return "Sunny in " + city;
    }

    @Tool(description = "How warm a city is")
    Degrees temperature(String city) {
      return new Degrees(city.length());
    }

    @Tool(description = "The time")
    String now() {
      return "noon";
    }

    @Tool(description = "Fails")
    @SuppressWarnings("DoNotCallSuggester") // The model calls it.
    String broken() {
      throw new IllegalStateException(Dialogue.EXCEPTION_TEXT);
    }
  }

  static Stream<Arguments> everyClientAndDialogue() {
    return Stream.of(Provider.values())
        .flatMap(
            client -> Stream.of(Dialogue.values()).map(dialogue -> Arguments.of(client, dialogue)));
  }

  @ParameterizedTest
  @MethodSource("everyClientAndDialogue")
  void theProviderGetsTheSameRequests(Provider client, Dialogue dialogue) throws Exception {
    assumeFalse(
        Provider.VERSION_1 && dialogue == Dialogue.TOOLS,
        "Plain Spring AI 1 loses the text beside calls, and with two clients a parallel call");

    assertThat(Comparison.of(new Weather(client), dialogue).differences(allowed(client, dialogue)))
        .isEmpty();
  }

  private static Set<AllowedDifference> allowed(Provider client, Dialogue dialogue) {
    boolean reasons = dialogue == Dialogue.REASONING || dialogue == Dialogue.TOOLS;
    Provider mixesInThoughts = Provider.VERSION_1 ? Provider.ANTHROPIC : Provider.GEMINI;
    Set<AllowedDifference> allowed = new HashSet<>(dialogue.allows());
    Map.of(
            AllowedDifference.SYSTEM_FIRST, Provider.VERSION_1,
            AllowedDifference.THINKING_FIRST, reasons && client == Provider.ANTHROPIC,
            AllowedDifference.THOUGHTS_APART, reasons && client == mixesInThoughts,
            AllowedDifference.JSON_RESULTS,
                dialogue == Dialogue.TOOL_THROWS && client == Provider.GEMINI)
        .forEach(
            (difference, applies) -> {
              if (applies) {
                allowed.add(difference);
              }
            });
    return allowed;
  }

  private record Weather(Provider provider) implements Application<ChatResponse, Message> {
    private ChatClient client(ScriptedModel model) {
      ChatMemory memory = MessageWindowChatMemory.builder().build();
      return ChatClient.builder(provider.connect(model))
          .defaultSystem("Be brief.")
          .defaultTools(new WeatherTools())
          .defaultAdvisors(MessageChatMemoryAdvisor.builder(memory).build())
          .defaultAdvisors(advisors -> advisors.param(ChatMemory.CONVERSATION_ID, "c"))
          .build();
    }

    @Override
    public Plain plain(ScriptedModel model) {
      ChatClient client = client(model);
      return turn ->
          client.prompt().user(user -> describe(turn, user)).stream()
              .content()
              .collect(Collectors.joining())
              .block();
    }

    private static void describe(Dialogue.Turn turn, ChatClient.PromptUserSpec user) {
      user.text(turn.question());
      if (turn.withImage()) {
        user.media(
            MimeTypeUtils.IMAGE_PNG,
            new ByteArrayResource(Base64.getDecoder().decode(Dialogue.IMAGE_DATA)));
      }
    }

    @Override
    public Responder<ChatResponse, Message> onChannel(ScriptedModel model) {
      SpringAiAgent agent = SpringAiAgent.builder(client(model)).build();
      return turn -> agent.reply(turn.messages());
    }

    @Override
    public Codec<?, ChatResponse, ?, Message> codec() {
      return SpringAiCodec.create();
    }
  }
}
