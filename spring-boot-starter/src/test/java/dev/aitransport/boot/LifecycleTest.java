package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.ably.AblyChannels;
import dev.aitransport.ably.AblyTokens;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.vercel.UIChunk;
import dev.langchain4j.model.chat.StreamingChatModel;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.ServerRequest;

/** Whole applications without an authoriser, from start to shutdown. */
@ExtendWith(OutputCaptureExtension.class)
class LifecycleTest {
  @EnableAutoConfiguration
  static class App {
    @Bean
    StreamingChatModel langChain4j(ScriptedModel model) {
      return Models.langChain4j(model);
    }
  }

  private final ScriptedModel model = ScriptedModel.start();

  @AfterEach
  void stopModel() {
    model.close();
  }

  private RunningApp start(String... settings) {
    String[] all =
        Stream.concat(Stream.of(settings), Stream.of("spring.ai.model.chat=none"))
            .toArray(String[]::new);
    return new RunningApp(WebApplicationType.SERVLET, App.class, model, all);
  }

  @Test
  void developmentNeedsNoKeyOrAuthoriserAndShutsDownGracefully(CapturedOutput log) {
    CompletableFuture<Void> rest = new CompletableFuture<>();
    model.enqueue(Script.script().text("Hello").gate(rest).text(" there"));
    try (RunningApp app =
            start(
                "ai-transport.development.enabled=true",
                "ai-transport.development.port=0",
                "ai-transport.endpoints.chat-path=/ask",
                "ai-transport.session.max-invocations=1",
                "ai-transport.shutdown-grace=90s",
                "spring.lifecycle.timeout-per-shutdown-phase=100s");
        AblyChannels channels =
            AblyChannels.builder()
                .local(URI.create(health(app).at("/details/localServer").asText()))
                .tokenCallback(
                    () -> app.send(app.request("/api/token?channel=ai:1&clientId=dev")).body())
                .build();
        Client client = new Client(channels.open("ai:1"), Invoker.http(app.uri("/ask")))) {
      assertThat(log.getAll()).contains("DEVELOPMENT MODE");
      Send<UIChunk> send = client.send("Hi");
      client.awaitText("Hello");
      EndpointContract.assertRefused(invoke(app, "/ask"), 429, "try again later");

      CompletableFuture<Void> closed =
          CompletableFuture.runAsync(app::close, task -> new Thread(task).start());
      await().atMost(Client.PATIENCE).until(() -> invoke(app, "/ask").statusCode() == 503);
      assertThat(closed).isNotDone();
      rest.complete(null);

      assertThat(Client.resultOf(send).status()).isEqualTo(RunStatus.COMPLETE);
      assertThat(client.lastText()).isEqualTo("Hello there");
      assertThat(closed).succeedsWithin(Client.PATIENCE);
    }
  }

  @Test
  void productionRefusesEveryoneWithoutAnAuthoriserAndIsDownWithAWrongKey(CapturedOutput log) {
    try (LocalAblyServer ably = LocalAblyServer.builder().key("app.name:right").start();
        RunningApp app =
            start(
                "ai-transport.ably.local=" + ably.uri(), "ai-transport.ably.key=app.name:s3cr3t")) {
      EndpointContract.assertRefused(invoke(app, "/api/chat"), 403, "ChannelAuthorizer");
      EndpointContract.assertRefused(
          app.send(app.request("/api/token?channel=ai:1")), 403, "ChannelAuthorizer");

      JsonNode health = health(app);
      assertThat(health.path("status").asText()).isEqualTo("DOWN");
      assertThat(health.at("/details/error").asText()).contains("key").doesNotContain("s3cr3t");
      assertThat(log.getAll())
          .contains("no ChannelAuthorizer bean")
          .doesNotContain("DEVELOPMENT MODE", "s3cr3t");
    }
  }

  @Test
  void developmentDoesNotOpenTheApplicationsOwnTokensToEveryone() {
    assertDevelopmentRefusesAGuest(
        new WebApplicationContextRunner()
            .withBean(AblyTokens.class, () -> AblyTokens.fromKey("real.key:secret")));
  }

  @Test
  void developmentDoesNotOpenTheApplicationsOwnChannelsToEveryone() {
    try (LocalAblyServer own = LocalAblyServer.start()) {
      assertDevelopmentRefusesAGuest(
          new WebApplicationContextRunner()
              .withBean(AblyChannels.class, () -> AblyChannels.local(own.uri(), "agent")));
    }
  }

  private void assertDevelopmentRefusesAGuest(WebApplicationContextRunner application) {
    application
        .withConfiguration(AutoConfigurations.of(AiTransportAutoConfiguration.class))
        .withPropertyValues(
            "ai-transport.development.enabled=true", "ai-transport.development.port=0")
        .withBean(StreamingChatModel.class, () -> Models.langChain4j(model))
        .run(
            app -> {
              MockHttpServletRequest get = new MockHttpServletRequest("GET", "/api/token");
              get.setParameter("channel", "ai:1");
              ServerRequest request = ServerRequest.create(get, List.of());
              RouterFunction<?> routes = app.getBean(RouterFunction.class);

              assertThat(routes.route(request).orElseThrow().handle(request).statusCode().value())
                  .isEqualTo(403);
            });
  }

  private static JsonNode health(RunningApp app) {
    return app.json("/actuator/health").at("/components/aiTransport");
  }

  private static HttpResponse<String> invoke(RunningApp app, String path) {
    return app.send(
        app.request(path)
            .header("Content-Type", "application/json")
            .POST(BodyPublishers.ofString(new Invocation("ai:2", "e").toJson())));
  }
}
