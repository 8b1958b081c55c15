package dev.aitransport.cli;

import static dev.aitransport.cli.Invoked.ait;
import static dev.aitransport.cli.Invoked.piping;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.AgentSession;
import dev.aitransport.session.ClientSession;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** {@code serve}, {@code agent}, {@code chat} and {@code tail} together. */
class ServicesTest {
  private static Invoked server;
  private static Invoked agent;

  @BeforeAll
  static void start() {
    server = ait("serve", "--port", "0", "--refuse-append", "0.1", "--renew-connections", "200");
    agent = startAgent("--token-rate", "200");
  }

  private static Invoked startAgent(String option, String value) {
    return ait(
        "agent",
        "--codec",
        "langchain4j",
        "--port",
        "0",
        "--ably",
        server.address(),
        option,
        value);
  }

  @AfterAll
  static void stop() {
    agent.close();
    server.close();
  }

  private static Invoked chat(String channel, String... lines) {
    return chatWith(agent, channel, lines);
  }

  private static Invoked chatWith(Invoked answerer, String channel, String... lines) {
    return piping(
        String.join("\n", lines),
        "chat",
        channel,
        "--agent",
        answerer.address(),
        "--ably",
        server.address(),
        "--location",
        "Lima");
  }

  private static HttpResponse<String> post(String origin, String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(agent.address() + "/api/chat"))
            .header("Origin", origin)
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
  }

  @Test
  void eachKindOfToolWorksAndALaterChatSeesIt() {
    String said =
        chat(
                "ai:tools",
                "weather in Oslo",
                "where am I",
                "book Rome",
                "/approve",
                "book Bern",
                "/deny too dear")
            .result();
    String[] answers = {
      "The weather in Oslo",
      "Your location",
      "Lima",
      "I booked Rome",
      "I did not book Bern",
      "too dear"
    };
    assertThat(said).containsSubsequence(answers);
    assertThat(chat("ai:tools").result()).containsSubsequence(answers);
  }

  @Test
  void editsAndRegenerationsBecomeBranches() {
    chat("ai:branches", "echo Red", "/edit echo Blue", "/regenerate").result();
    assertThat(chat("ai:branches").result()).contains("Blue", "2/2").doesNotContain("Red");
  }

  @Test
  void stopEndsTheAnswer() {
    assertThat(chat("ai:stop", "a long story", "/stop").result())
        .contains("stopped")
        .doesNotContain("The end.");
  }

  @Test
  void aFailedAnswerFailsAScript() {
    assertThat(chat("ai:fail", "please fail").status()).isEqualTo(1);
  }

  @Test
  void aRefusalIsMarkedAndTheNextAnswerIsNot() {
    try (ScriptedModel model = ScriptedModel.start();
        Invoked picky = startAgent("--model-url", model.baseUrl())) {
      model.enqueue(Script.script().refusal("Not that."), Script.script().text("Gladly."));

      assertThat(chatWith(picky, "ai:refusal", "first", "second").result())
          .containsSubsequence("Not that.", "[refused]", "Gladly.")
          .containsOnlyOnce("[refused]");
    }
  }

  private static void speakAs(String clientId, String channel) {
    UIMessage reply =
        new UIMessage("", UIMessage.Role.ASSISTANT, List.of(new UIPart.Text("by " + clientId)));
    try (AblyChannels channels = AblyChannels.local(URI.create(server.address()), clientId);
        var reader = ClientSession.open(channels.open(channel), VercelCodec.create())) {
      reader.view().loadAll().join();
      var shown = reader.view().snapshot();
      try (var writer = AgentSession.open(channels.open(channel), VercelCodec.create())) {
        writer
            .startAfter(shown.get(shown.size() - 1).id())
            .thenCompose(run -> run.send(reply).thenCompose(run::end))
            .join();
      }
    }
  }

  @Test
  void aUsersOwnReplyIsKeptFromTheModelAndAChatCanListItsAgents() throws Exception {
    try (ScriptedModel model = ScriptedModel.start();
        Invoked careful = startAgent("--model-url", model.baseUrl())) {
      model.respondWith(request -> Script.script().text("by agent"));
      chatWith(careful, "ai:trust", "first").result();
      speakAs("terminal", "ai:trust");
      speakAs("operator", "ai:trust");

      chatWith(careful, "ai:trust", "second").result();

      assertThat(model.awaitExchange(1).request().summary().toString())
          .contains("by agent", "by operator")
          .doesNotContain("by terminal");
    }
    Invoked listing =
        piping(
            "",
            "chat",
            "ai:trust",
            "--agent-client-id=agent",
            "--agent=" + agent.address(),
            "--ably=" + server.address());
    assertThat(listing.result()).contains("by agent").doesNotContain("by operator", "by terminal");
  }

  @Test
  void modelTextCannotSteerTheTerminal() {
    assertThat(chat("ai:escape", "echo a\033[2Jb").result())
        .contains("a\\u001b[2Jb")
        .doesNotContain("\033");
    assertThat(ait("tail", "ai:escape", "--no-follow", "--ably", server.address()).result())
        .contains("[2Jb")
        .doesNotContain("\033");
  }

  @Test
  void aNamespaceWithoutTheRuleIsNamed() {
    try (Invoked strict = ait("serve", "--port", "0", "--append-namespace", "ai");
        AblyChannels channels = AblyChannels.local(URI.create(strict.address()), "user");
        var client = ClientSession.open(channels.open("chat:1"), VercelCodec.create())) {
      assertThatThrownBy(() -> client.view().sendText("Hi").result().join())
          .hasMessageContaining("add a channel rule");
    }
  }

  @Test
  void aLiveRecordingAndOneOfHistoryReplayAlike() {
    chat("ai:tail", "echo First").result();
    String live;
    try (Invoked tail = ait("tail", "ai:tail", "--raw", "--ably", server.address())) {
      tail.awaitOutput("ai-run-end");
      chat("ai:tail", "think about the weather in Oslo", "please fail").status();
      live = tail.awaitOutput("\"run-reason\":\"error\"");
    }
    String history =
        ait("tail", "ai:tail", "--raw", "--no-follow", "--ably", server.address()).result();

    assertThat(live.lines().count()).isGreaterThan(history.lines().count());
    assertThat(piping(live, "replay", "-").result())
        .containsSubsequence("First", "reasoning", "tool-weather", "The weather in Oslo")
        .isEqualTo(piping(history, "replay", "-").result());
  }

  @Test
  void theEndpointRefusesForeignPagesAndBadBodies() throws Exception {
    assertThat(post("https://example.com", "{}").statusCode()).isEqualTo(403);
    assertThat(post("http://localhost:5173", "x".repeat(100_000)).statusCode()).isEqualTo(413);

    HttpResponse<String> incomplete = post("http://localhost:5173", "{\"sessionName\":\"ai:a\"}");
    assertThat(incomplete.statusCode()).isEqualTo(400);
    assertThat(incomplete.body()).contains("inputEventId");
    assertThat(incomplete.headers().firstValue("Access-Control-Allow-Origin"))
        .contains("http://localhost:5173");
  }

  @Test
  void aPortThatIsTakenIsNamed() {
    String port = Integer.toString(URI.create(server.address()).getPort());
    assertThat(ait("serve", "--port", port).refusal()).contains(port);
  }
}
