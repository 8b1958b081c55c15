package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.ably.AblyTokens;
import dev.aitransport.boot.internal.SetupFailureAnalyzer;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Agent;
import dev.aitransport.session.Responder;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Metrics;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import dev.langchain4j.model.chat.StreamingChatModel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.metadata.ChatGenerationMetadata;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.assertj.AssertableApplicationContext;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

/** Which beans make the agent, which replace the starter's, and what a wrong set-up is told. */
class BeansTest {
  private static final ApplicationContextRunner BARE =
      new ApplicationContextRunner()
          .withConfiguration(AutoConfigurations.of(AiTransportAutoConfiguration.class));
  private static final ChatModel UNUSED_MODEL =
      prompt -> {
        throw new AssertionError("This model must not be asked");
      };

  private final ScriptedModel model = ScriptedModel.start();
  private final MemoryHub hub = MemoryHub.builder().build();
  private final ApplicationContextRunner inMemory =
      BARE.withBean(Channels.class, () -> hub.client("agent"));
  private final ApplicationContextRunner withModel =
      inMemory.withBean(StreamingChatModel.class, () -> Models.langChain4j(model));

  @AfterEach
  void stopModel() {
    model.close();
  }

  static class OwnResponder {
    @Bean
    Responder<UIChunk, UIMessage> responder() {
      UIMessage own =
          new UIMessage("", UIMessage.Role.ASSISTANT, UIMessage.user("My own").parts(), null);
      return turn ->
          JdkFlowAdapter.publisherToFlowPublisher(
              Flux.fromIterable(VercelCodec.create().createReply(own).orElseThrow()));
    }
  }

  /** Answers with the system message. */
  private static ChatModel echo() {
    return new ChatModel() {
      @Override
      public ChatResponse call(Prompt prompt) {
        String system = prompt.getSystemMessage().getText();
        return new ChatResponse(
            List.of(
                new Generation(
                    new AssistantMessage(system),
                    ChatGenerationMetadata.builder().finishReason("STOP").build())));
      }

      @Override
      public Flux<ChatResponse> stream(Prompt prompt) {
        return Flux.just(call(prompt));
      }
    };
  }

  @Test
  void aModelIsCalledThroughTheApplicationsClientBuilder() {
    inMemory
        .withBean(ChatModel.class, () -> UNUSED_MODEL)
        .withBean(ChatClient.Builder.class, () -> ChatClient.builder(echo()).defaultSystem("Ahoy"))
        .run(app -> assertThat(ask(app)).isEqualTo("Ahoy"));
  }

  @Test
  void aChatClientIsPreferredToAModel() {
    inMemory
        .withBean(ChatModel.class, () -> UNUSED_MODEL)
        .withBean(ChatClient.class, () -> ChatClient.builder(echo()).defaultSystem("Arr").build())
        .run(app -> assertThat(ask(app)).isEqualTo("Arr"));
  }

  @Test
  void aFrameworkAgentIsPreferredToAModel() throws Exception {
    withModel
        .withBean(
            LangChain4jAgent.class,
            () -> LangChain4jAgent.builder(Models.langChain4j(model)).system("Own").build())
        .run(BeansTest.this::ask);

    assertThat(model.awaitExchange(0).request().summary()).startsWith("system: Own");
  }

  @Test
  void aResponderIsPreferredToAllAndItsTypesChooseTheCodec() {
    withModel
        .withUserConfiguration(OwnResponder.class)
        .run(app -> assertThat(ask(app)).isEqualTo("My own"));
  }

  @Test
  void aCodecThatDoesNotFitFailsTheStart() {
    assertFails(
        inMemory
            .withUserConfiguration(OwnResponder.class)
            .withPropertyValues("ai-transport.codec=langchain4j"),
        "LangChain4jCodec does not fit");
    assertFails(withModel.withBean(VercelCodec.class, VercelCodec::create), "does not fit");
  }

  @Test
  void aWrongSetUpIsToldWhatToDo() {
    assertFails(BARE, "Set ai-transport.ably.key or ABLY_API_KEY");
    assertFails(BARE.withPropertyValues("ABLY_API_KEY=no-colon"), "API key");
    assertFails(inMemory, "Define a ChatClient or ChatModel");
    assertFails(withModel.withBean(ChatModel.class, () -> UNUSED_MODEL), "Set ai-transport.codec");
    assertFails(withModel.withPropertyValues("ai-transport.codec=spring-ai"), "No bean answers in");
    assertFails(withModel.withPropertyValues("ai-transport.codec=nope"), "vercel-wire");
    assertFails(
        withModel.withBean("second", StreamingChatModel.class, () -> Models.langChain4j(model)),
        "@Primary");
    assertFails(
        withModel.withPropertyValues("ai-transport.endpoints.chat-path=chat"), "start with /");
    assertFails(withModel.withPropertyValues("ai-transport.question-keys=c2VjcmV0"), "a colon");
    assertFails(withModel.withPropertyValues("ai-transport.question-keys=a:?"), "base64");
    assertFails(withModel.withPropertyValues("ai-transport.question-keys=a:c2VjcmV0"), "but has 6");
  }

  @Test
  void theApplicationsBeansReplaceTheStarters() {
    SessionOptions options = SessionOptions.defaults();
    AblyTokens tokens = AblyTokens.fromKey("app.name:secret");
    Agent agent =
        Agent.create(hub.client("own"), VercelCodec.create(), new OwnResponder().responder());
    inMemory
        .withBean(SessionOptions.class, () -> options)
        .withBean(AblyTokens.class, () -> tokens)
        .withBean(Metrics.class, () -> Metrics.NONE)
        .withBean(Agent.class, () -> agent)
        .withBean("aiTransportHealthIndicator", String.class, () -> "own")
        .run(
            app -> {
              assertThat(app.getBean(SessionOptions.class)).isSameAs(options);
              assertThat(app.getBean(AblyTokens.class)).isSameAs(tokens);
              assertThat(app.getBean(Agent.class)).isSameAs(agent);
              assertThat(app.getBean("aiTransportHealthIndicator")).isEqualTo("own");
              assertThat(app).hasSingleBean(Metrics.class).hasSingleBean(Channels.class);
            });
  }

  @Test
  void partsCanBeSwitchedOff() {
    BARE.withPropertyValues("ai-transport.enabled=false")
        .run(app -> assertThat(app).doesNotHaveBean(Agent.class));
    withModel.run(app -> assertThat(app).hasBean("aiTransportHealthIndicator"));
    withModel
        .withPropertyValues("management.health.ai-transport.enabled=false")
        .run(app -> assertThat(app).doesNotHaveBean("aiTransportHealthIndicator"));
  }

  @Test
  void aCustomizerChangesTheOptions() {
    model.enqueue(Script.httpError(400, "No"));
    withModel
        .withBean(
            SessionOptionsCustomizer.class, () -> options -> options.errorMapper(e -> "Sorry"))
        .run(
            app -> {
              try (Client client = clientOf(app)) {
                assertThat(Client.resultOf(client.send("Hi")).error()).hasMessage("Sorry");
              }
            });
  }

  @Test
  void shutdownEndsARunThatOutlastsTheGrace() {
    model.enqueue(Script.script().text("Hello").gate(new CompletableFuture<>()));
    withModel
        .withPropertyValues("ai-transport.shutdown-grace=50ms")
        .run(
            app -> {
              try (Client client = clientOf(app)) {
                Send<UIChunk> send = client.send("Hi");
                client.awaitText("Hello");
                app.close();

                assertThat(Client.resultOf(send).status()).isEqualTo(RunStatus.ERROR);
                assertThat(client.lastText()).isEqualTo("Hello");
              }
            });
  }

  @Test
  void everyPropertyIsDescribedForIdes() throws IOException {
    Path file = Path.of("target/classes/META-INF/spring-configuration-metadata.json");
    JsonNode properties = RunningApp.JSON.readTree(file.toFile()).path("properties");

    assertThat(properties.findValuesAsText("name"))
        .contains("ai-transport.codec", "ai-transport.ably.key", "ai-transport.enabled");
    assertThat(properties)
        .allSatisfy(property -> assertThat(property.path("description").asText()).endsWith("."));
  }

  private Client clientOf(ApplicationContext app) {
    return new Client(hub.client("ann").open("ai:1"), app.getBean(Agent.class)::handle);
  }

  private String ask(AssertableApplicationContext app) {
    try (Client client = clientOf(app)) {
      return client.ask("Hi");
    }
  }

  private static void assertFails(ApplicationContextRunner runner, String advice) {
    runner.run(
        app ->
            assertThat(new SetupFailureAnalyzer().analyze(app.getStartupFailure()).getDescription())
                .contains(advice));
  }
}
