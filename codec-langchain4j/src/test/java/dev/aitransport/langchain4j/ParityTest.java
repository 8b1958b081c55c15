package dev.aitransport.langchain4j;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.harness.AllowedDifference;
import dev.aitransport.harness.Application;
import dev.aitransport.harness.Comparison;
import dev.aitransport.harness.Dialogue;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Responder;
import dev.aitransport.spi.Codec;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.data.message.ImageContent;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.UserMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Both kinds of agent send each provider what a plain AiService with a memory sends it. */
@Timeout(60)
class ParityTest {
  private static final String SYSTEM = "Be brief.";

  interface Assistant {
    TokenStream chat(@UserMessage List<Content> question);
  }

  record Degrees(int celsius) {}

  static final class Tools {
    @Tool("The sky over a city")
    String weather(String city) {
      return "Sunny in " + city;
    }

    @Tool("How warm a city is")
    Degrees temperature(String city) {
      return new Degrees(city.length());
    }

    @Tool("The time")
    String now() {
      return "noon";
    }

    @Tool("Fails")
    @SuppressWarnings("DoNotCallSuggester") // The model calls it.
    String broken() {
      throw new IllegalStateException(Dialogue.EXCEPTION_TEXT);
    }
  }

  static Stream<Arguments> everyClientAndDialogue() {
    return Stream.of(Client.values())
        .flatMap(
            client -> Stream.of(Dialogue.values()).map(dialogue -> Arguments.of(client, dialogue)));
  }

  @ParameterizedTest
  @MethodSource("everyClientAndDialogue")
  void theProviderGetsTheSameRequests(Client client, Dialogue dialogue) throws Exception {
    Set<AllowedDifference> allowed = dialogue.allows();

    assertThat(Comparison.of(new Weather(client, false), dialogue).differences(allowed))
        .as("on a model")
        .isEmpty();
    assertThat(Comparison.of(new Weather(client, true), dialogue).differences(allowed))
        .as("on a service")
        .isEmpty();
  }

  private record Weather(Client client, boolean onService)
      implements Application<ChatModelStreamingEvent, ChatMessage> {
    private Assistant assistant(ScriptedModel model, ChatMemory memory) {
      return AiServices.builder(Assistant.class)
          .streamingChatModel(client.model(model))
          .systemMessageProvider(id -> SYSTEM)
          .tools(new Tools())
          .chatMemory(memory)
          .build();
    }

    @Override
    public Plain plain(ScriptedModel model) {
      Assistant assistant = assistant(model, MessageWindowChatMemory.withMaxMessages(100));
      return turn -> {
        List<Content> question = new ArrayList<>(List.of(TextContent.from(turn.question())));
        if (turn.withImage()) {
          question.add(ImageContent.from(Dialogue.IMAGE_DATA, "image/png"));
        }
        Queue<String> text = new ConcurrentLinkedQueue<>();
        CompletableFuture<String> answer = new CompletableFuture<>();
        assistant
            .chat(question)
            .onPartialResponse(text::add)
            .onCompleteResponse(last -> answer.complete(String.join("", text)))
            .onError(answer::completeExceptionally)
            .start();
        return answer.get();
      };
    }

    @Override
    public Responder<ChatModelStreamingEvent, ChatMessage> onChannel(ScriptedModel model) {
      LangChain4jAgent agent =
          onService
              ? LangChain4jAgent.of(
                  (memory, question) -> assistant(model, memory).chat(question.contents()))
              : LangChain4jAgent.builder(client.model(model))
                  .system(SYSTEM)
                  .tools(new Tools())
                  .build();
      return turn -> agent.reply(turn.messages());
    }

    @Override
    public Codec<?, ChatModelStreamingEvent, ?, ChatMessage> codec() {
      return LangChain4jCodec.create();
    }
  }
}
