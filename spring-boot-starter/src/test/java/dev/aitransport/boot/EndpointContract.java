package dev.aitransport.boot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.ably.AblyChannels;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.vercel.UIChunk;
import java.io.ByteArrayInputStream;
import java.net.URLEncoder;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What both web stacks must do, set up as in production but with a local server that has a key. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class EndpointContract {
  private static final String KEY = "app.name:test-secret";

  /** Lets the user whom a header or cookie names into the channels under that name. */
  static final ChannelAuthorizer OWN_CHANNELS =
      (caller, channel) ->
          caller
              .header("x-user")
              .or(() -> caller.cookie("user"))
              .filter(user -> user.equals("admin") || channel.startsWith("ai:" + user + ":"));

  final ScriptedModel model = ScriptedModel.start();
  private final LocalAblyServer ably = LocalAblyServer.builder().key(KEY).start();
  RunningApp app;

  abstract RunningApp start(String... settings);

  @BeforeAll
  void startApp() {
    app =
        start(
            "ai-transport.ably.key=" + KEY,
            "ai-transport.ably.local=" + ably.uri(),
            "ai-transport.system=Be brief.",
            "ai-transport.endpoints.token-lifetime=5m",
            "ai-transport.endpoints.max-body-size=2KB");
  }

  @AfterAll
  void stopApp() {
    app.close();
    ably.close();
    model.close();
  }

  @Test
  void answersAtOnceAndStreamsInTheBackground() throws Exception {
    CompletableFuture<Void> rest = new CompletableFuture<>();
    // Spring AI 1.1 holds each chunk back until the next, which may be empty.
    model.enqueue(Script.script().text("Hello", "").gate(rest).text(" there"));
    Invoker http = Invoker.http(app.uri("/api/chat"), () -> Map.of("X-User", "ann"));
    CompletableFuture<Void> answered = new CompletableFuture<>();
    try (AblyChannels channels =
            AblyChannels.builder()
                .local(ably.uri())
                .tokenCallback(() -> token("ann", "ai:ann:1").body())
                .build();
        Client client =
            new Client(
                channels.open("ai:ann:1"),
                call -> http.invoke(call).thenRun(() -> answered.complete(null)))) {
      Send<UIChunk> send = client.send("Hi");
      client.awaitText("Hello");
      assertThat(answered).succeedsWithin(Client.PATIENCE);
      assertThat(metric("invocations.active")).isEqualTo(1);

      rest.complete(null);
      RunInfo run = Client.resultOf(send);
      assertThat(run.status()).isEqualTo(RunStatus.COMPLETE);
      assertThat(run.clientId()).isEqualTo("ann");
      assertThat(client.lastText()).isEqualTo("Hello there");
    }
    assertThat(model.awaitExchange(0).request().summary())
        .containsExactly("system: Be brief.", "user: Hi");
    await().atMost(Client.PATIENCE).until(() -> metric("runs?tag=outcome:complete") == 1);
    assertThat(metric("runs.started")).isEqualTo(1);
    assertThat(metric("first.token")).isEqualTo(1);
    assertThat(metric("writes?tag=kind:append")).isPositive();
  }

  @Test
  void aTokenIsForOneChannelAndTheCallersOwnIdentity() {
    HttpResponse<String> response =
        app.send(
            app.request("/api/token?channel=ai:ann:2&clientId=bob").header("Cookie", "user=ann"));

    assertThat(response.headers().firstValue("Cache-Control")).contains("no-store");
    assertThat(response.headers().firstValue("Content-Type").orElseThrow())
        .startsWith("text/plain");
    JsonNode claims =
        RunningApp.parse(
            new String(Base64.getUrlDecoder().decode(response.body().split("\\.", -1)[1]), UTF_8));
    assertThat(claims.path("x-ably-clientId").asText()).isEqualTo("ann");
    assertThat(claims.path("x-ably-capability").asText())
        .isEqualTo("{\"ai:ann:2\":[\"publish\",\"subscribe\",\"history\"]}");
    assertThat(claims.path("exp").asLong() - claims.path("iat").asLong()).isEqualTo(300);
  }

  @ParameterizedTest
  @ValueSource(strings = {"*", "ai:ann:*", "[*]*", "[meta]log", "ai:a,ai:b", "ai:a\n", "ai:a "})
  void aChannelNameCannotWidenATokenEvenIfTheAuthoriserAllowsIt(String channel) {
    assertRefused(token("admin", channel), 400, "channel name");
  }

  @Test
  void bothEndpointsAskTheAuthoriser() {
    assertRefused(token("bob", "ai:ann:3"), 403, "may not use");
    assertRefused(app.send(app.request("/api/token?channel=ai:ann:3")), 403, "may not use");
    assertRefused(post("bob", new Invocation("ai:ann:3", "e").toJson()), 403, "may not use");
  }

  @Test
  void noCallerGetsTheAgentsIdentity() {
    assertRefused(token("agent", "ai:agent:1"), 403, "reserved for the agent");
  }

  @Test
  void badRequestsAreToldWhy() {
    assertRefused(post("ann", ""), 400, "JSON object");
    assertRefused(post("ann", "{\"sessionName\":"), 400, "JSON object");
    assertRefused(post("ann", "{\"sessionName\":\"ai:ann:4\"}"), 400, "inputEventId");
    assertRefused(post("ann", "{\"sessionName\":4,\"inputEventId\":\"e\"}"), 400, "sessionName");
    assertRefused(post("admin", new Invocation("[meta]log", "e").toJson()), 400, "channel name");
    assertRefused(post("ann", BodyPublishers.ofByteArray(new byte[] {'{', -1})), 400, "UTF-8");
    assertRefused(token("ann", ""), 400, "?channel=");
    assertRefused(app.send(app.request("/api/chat")), 405, "POST");
    assertRefused(app.send(app.request("/api/token").DELETE()), 405, "GET");
    assertRefused(
        app.send(
            app.request("/api/chat")
                .headers("X-User", "ann", "Content-Type", "text/plain")
                .POST(BodyPublishers.ofString(new Invocation("ai:ann:4", "e").toJson()))),
        415,
        "application/json");
  }

  @Test
  void anOversizeBodyIsRefusedWithOrWithoutALength() {
    assertRefused(post("ann", " ".repeat(2048)), 400, "JSON object");
    assertRefused(post("ann", " ".repeat(2049)), 413, "2048 bytes");
    assertRefused(
        post("ann", BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(new byte[5000]))),
        413,
        "2048 bytes");
  }

  @Test
  void healthIsUpWhileAblyAnswers() {
    JsonNode health = app.json("/actuator/health").at("/components/aiTransport");

    assertThat(health.path("status").asText()).isEqualTo("UP");
    assertThat(health.at("/details/localServer").asText()).isEqualTo(ably.uri().toString());
  }

  private double metric(String name) {
    return app.json("/actuator/metrics/ai.transport." + name)
        .at("/measurements/0/value")
        .asDouble();
  }

  private HttpResponse<String> token(String user, String channel) {
    return app.send(
        app.request("/api/token?channel=" + URLEncoder.encode(channel, UTF_8))
            .header("X-User", user));
  }

  private HttpResponse<String> post(String user, String body) {
    return post(user, BodyPublishers.ofString(body));
  }

  private HttpResponse<String> post(String user, BodyPublisher body) {
    return app.send(
        app.request("/api/chat")
            .headers("X-User", user, "Content-Type", "application/json; charset=utf-8")
            .POST(body));
  }

  static void assertRefused(HttpResponse<String> response, int status, String reason) {
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    assertThat(RunningApp.parse(response.body()).at("/error/message").asText()).contains(reason);
  }
}
