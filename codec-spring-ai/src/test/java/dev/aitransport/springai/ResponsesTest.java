package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.session.RunStatus;
import dev.aitransport.springai.internal.Responses;
import dev.aitransport.springai.internal.SpringAiMessages;
import dev.aitransport.vercel.UIChunk;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.metadata.ChatGenerationMetadata;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.model.MessageAggregator;
import org.springframework.ai.chat.prompt.Prompt;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

/** Responses as an application gives them to a run, and as it gets them from one. */
class ResponsesTest {
  @RegisterExtension final Chat chat = new Chat();

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void aModelsOwnStreamCanBePipedWithoutAnAgent(Provider provider) {
    chat.with(
        turn ->
            JdkFlowAdapter.publisherToFlowPublisher(
                Chat.model(provider).stream(new Prompt(turn.messages()))),
        script().reasoning("hm").signature("S").text("Hi", "!").usage(3, 4));

    assertThat(chat.ask("One")).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.messages()).extracting(Message::getText).containsExactly("One", "Hi!");
    assertThat(chat.answer().getMetadata())
        .containsEntry("reasoningContent", "hm")
        .containsEntry(
            "aitransport.usage", Map.of("inputTokens", 3, "outputTokens", 4, "totalTokens", 7));
  }

  @Test
  void aBareResponseWithToolCallsSuspendsTheRun() {
    AssistantMessage.ToolCall call = new AssistantMessage.ToolCall("c", "function", "location", "");
    ChatResponse response = finished(AssistantMessage.builder().toolCalls(List.of(call)).build());
    chat.with(turn -> JdkFlowAdapter.publisherToFlowPublisher(Flux.just(response)));

    assertThat(chat.ask("Go")).isEqualTo(RunStatus.SUSPENDED);

    assertThat(chat.calls()).containsExactly("c location {} INPUT_AVAILABLE");
  }

  @Test
  void aClientGetsResponsesThatSpringsOwnAggregatorAddsUp() {
    chat.with(
        Chat.agent(OPENAI).tools(new Tools()),
        script().reasoning("h", "m").text("One.").toolCall("a", "now").usage(1, 2),
        script().text(" Two", ".").usage(3, 4));
    AtomicReference<ChatResponse> whole = new AtomicReference<>();

    List<ChatResponse> responses =
        new MessageAggregator()
            .aggregate(
                JdkFlowAdapter.flowPublisherToFlux(chat.view().sendText("Go").outputs()),
                whole::set)
            .collectList()
            .block(Duration.ofSeconds(90));

    AssistantMessage message = whole.get().getResult().getOutput();
    assertThat(message.getText()).isEqualTo("One. Two.");
    assertThat(message.getMetadata()).containsEntry("reasoningContent", "hm");
    assertThat(message.getToolCalls())
        .containsExactly(new AssistantMessage.ToolCall("a", "function", "now", "{}"));
    assertThat(whole.get().getResult().getMetadata().getFinishReason()).isEqualTo("STOP");
    assertThat(whole.get().getMetadata().getModel()).isEqualTo("test-model");
    assertThat(whole.get().getMetadata().getUsage().getTotalTokens()).isEqualTo(10);
    assertThat(responses)
        .<Object>extracting(response -> response.getMetadata().get(SpringAiCodec.CHUNK))
        .contains(
            new UIChunk.ToolOutputAvailable(
                "a",
                TextNode.valueOf("noon"),
                null,
                null,
                null,
                WireMetadata.wrap(WireMetadata.empty().put("quoted", true))));
  }

  @Test
  void textThatTheApplicationRewritesIsPublishedAsRewritten() {
    SpringAiAgent agent = Chat.agent(OPENAI).build();
    chat.with(
        turn ->
            JdkFlowAdapter.publisherToFlowPublisher(
                JdkFlowAdapter.flowPublisherToFlux(agent.reply(turn.messages()))
                    .map(
                        response -> {
                          String text = response.getResult().getOutput().getText();
                          return new ChatResponse(
                              Responses.ofText(text.replace("1234", "****")).getResults(),
                              response.getMetadata());
                        })),
        script().text("PIN ", "1234"));

    chat.ask("Go");

    assertThat(chat.answer().getText()).isEqualTo("PIN ****");
  }

  /** The shapes are those in the source of Spring AI's Gemini and Ollama modules. */
  @Test
  void readsTheHabitsOfOtherProviders() {
    List<Prompt> prompts = new CopyOnWriteArrayList<>();
    ChatModel model =
        new ChatModel() {
          @Override
          public ChatResponse call(Prompt prompt) {
            throw new UnsupportedOperationException();
          }

          @Override
          public Flux<ChatResponse> stream(Prompt prompt) {
            prompts.add(prompt);
            return Flux.just(
                finished("", Map.of("thinking", "a")),
                finished("b", Map.of("isThought", true)),
                finished("One", Map.of("isThought", false)),
                finished("another choice", Map.of("index", 1)),
                finished(" two", Map.of("thoughtSignatures", List.of(new byte[] {1, 2}))));
          }
        };
    chat.with(SpringAiAgent.builder(model)).ask("Go");

    assertThat(chat.messages()).extracting(Message::getText).containsExactly("Go", "One two");
    assertThat(chat.answer().getMetadata()).containsEntry("reasoningContent", "ab");

    chat.ask("Again");
    assertThat(prompts.get(1).getInstructions().get(1).getMetadata().get("thoughtSignatures"))
        .usingRecursiveComparison()
        .isEqualTo(List.of(new byte[] {1, 2}));
  }

  private static ChatResponse finished(String text, Map<String, Object> metadata) {
    return finished(SpringAiMessages.assistant(text, metadata, List.of(), List.of()));
  }

  private static ChatResponse finished(AssistantMessage output) {
    ChatGenerationMetadata stop = ChatGenerationMetadata.builder().finishReason("STOP").build();
    return new ChatResponse(List.of(new Generation(output, stop)));
  }
}
