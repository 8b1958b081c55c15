package dev.aitransport.examples.boot;

import static dev.aitransport.examples.boot.PackagedApplication.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.scripted.Exchange;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.View;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.springai.SpringAiCodec;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatResponse;

/** The packaged application from start to SIGTERM, as a client sees it. */
class TravelApplicationTest {
  private static final String CHANNEL = "ai:user:trip";
  private static final HttpClient HTTP = HttpClient.newHttpClient();
  private static final Map<String, String> LOGIN =
      Map.of(
          "Authorization",
          "Basic "
              + Base64.getEncoder()
                  .encodeToString(("user:" + PackagedApplication.PASSWORD).getBytes(UTF_8)));

  @Test
  void servesALoggedInUserUntilItIsStopped() throws Exception {
    try (ScriptedModel model = ScriptedModel.start();
        PackagedApplication app = new PackagedApplication(model.baseUrl())) {
      URI token = app.uri("/api/token?channel=" + CHANNEL);
      assertThat(get(token, Map.of()).statusCode()).isEqualTo(401);
      assertThat(get(app.uri("/api/token?channel=ai:other:trip"), LOGIN).statusCode())
          .isEqualTo(403);
      assertThat(get(app.uri("/actuator/health"), Map.of()).body()).contains("UP");

      try (AblyChannels channels =
              AblyChannels.builder()
                  .local(app.ably())
                  .tokenCallback(() -> get(token, LOGIN).body())
                  .build();
          ClientSession<ChatResponse, Message> session =
              ClientSession.open(
                  channels.open(CHANNEL),
                  SpringAiCodec.create(),
                  SessionOptions.builder()
                      .invoker(Invoker.http(app.uri("/api/chat"), () -> LOGIN))
                      .inputTimeout(PATIENCE)
                      .build())) {
        assertBooksAfterApproval(session.view());
        assertThat(model.awaitExchange(0).request().body().path("model").asText())
            .isEqualTo("scripted");
        assertACancelClosesTheModelsConnection(session.view(), model);
        assertFinishesAReplyAfterSigterm(session.view(), model, app);
      }
    }
  }

  private static void assertBooksAfterApproval(View<ChatResponse, Message> view) throws Exception {
    assertThat(statusOf(view.sendText("Please book Rome"))).isEqualTo(RunStatus.SUSPENDED);
    ViewMessage<Message> round = view.snapshot().get(1);
    String call = ((AssistantMessage) round.message()).getToolCalls().get(0).id();

    assertThat(statusOf(view.approve(round.id(), call))).isEqualTo(RunStatus.COMPLETE);
    assertThat(lastText(view)).isEqualTo("I booked Rome.");
  }

  private static void assertACancelClosesTheModelsConnection(
      View<ChatResponse, Message> view, ScriptedModel model) throws Exception {
    String[] endless = Collections.nCopies(5000, "more ").toArray(String[]::new);
    model.enqueue(Script.script().text(endless).paced(Duration.ofMillis(50)));
    int next = model.exchanges().size();
    Send<ChatResponse> send = view.sendText("Go on");
    await().atMost(PATIENCE).until(() -> lastText(view).startsWith("more more"));

    send.cancel();

    assertThat(statusOf(send)).isEqualTo(RunStatus.CANCELLED);
    assertThat(model.awaitExchange(next).ending())
        .succeedsWithin(Duration.ofSeconds(50))
        .isEqualTo(Exchange.Ending.CLIENT_CLOSED);
  }

  private static void assertFinishesAReplyAfterSigterm(
      View<ChatResponse, Message> view, ScriptedModel model, PackagedApplication app)
      throws Exception {
    CompletableFuture<Void> rest = new CompletableFuture<>();
    // Spring AI 1.1 holds each chunk back until the next.
    model.enqueue(Script.script().text("Good", "b").gate(rest).text("ye"));
    Send<ChatResponse> send = view.sendText("Thanks");
    await().atMost(PATIENCE).until(() -> lastText(view).startsWith("Good"));

    Process process = app.terminate();
    assertThat(app.awaitLog("for (\\d+) run")).isEqualTo("1");
    rest.complete(null);

    assertThat(statusOf(send)).isEqualTo(RunStatus.COMPLETE);
    assertThat(lastText(view)).isEqualTo("Goodbye");
    assertThat(process.onExit()).succeedsWithin(PATIENCE);
  }

  private static String lastText(View<ChatResponse, Message> view) {
    List<Message> messages = view.messages();
    return messages.get(messages.size() - 1).getText();
  }

  private static RunStatus statusOf(Send<?> send) throws Exception {
    return send.result().get(PATIENCE.toSeconds(), TimeUnit.SECONDS).status();
  }

  private static HttpResponse<String> get(URI uri, Map<String, String> headers) {
    HttpRequest.Builder request = HttpRequest.newBuilder(uri).timeout(PATIENCE);
    headers.forEach(request::header);
    return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()).join();
  }
}
