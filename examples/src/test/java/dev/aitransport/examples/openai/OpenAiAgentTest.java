package dev.aitransport.examples.openai;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import com.openai.models.FunctionDefinition;
import com.openai.models.chat.completions.ChatCompletionChunk;
import com.openai.models.chat.completions.ChatCompletionMessageParam;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.Exchange;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.View;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The adapter with OpenAI's real client. The reader knows only the AI SDK's vocabulary. */
@Timeout(60)
class OpenAiAgentTest {
  @AutoClose private final ScriptedModel model = ScriptedModel.start().requireAlternatingTurns();
  private final MemoryHub hub = MemoryHub.create();
  private final List<String> booked = new CopyOnWriteArrayList<>();

  @AutoClose
  private final OpenAIClient client =
      OpenAIOkHttpClient.builder().baseUrl(model.baseUrl()).apiKey("none").maxRetries(0).build();

  @AutoClose private final Agent agent = agent();

  private final View<UIChunk, UIMessage> view =
      ClientSession.open(
              hub.client("user").open("ai:trip"),
              VercelCodec.create(),
              SessionOptions.builder().invoker(agent::handle).build())
          .view();

  private Agent agent() {
    var responder =
        new OpenAiAgent(client, "gpt-4o-mini")
            .system("You are a travel agent.")
            .tool(named("weather"), arguments -> "sunny")
            .tool(named("book"), this::book)
            .requireApproval("book")
            .build();
    return Agent.create(hub.client("agent"), OpenAiAgent.CODEC, responder);
  }

  @Test
  void runsAToolAndSendsOpenAiNothingOfOurs() throws Exception {
    ask("Weather in Oslo");
    ask("echo Bye");

    assertThat(view.messages())
        .extracting(UIMessage::text)
        .containsExactly("Weather in Oslo", "The weather in Oslo: sunny.", "echo Bye", "Bye");
    assertThat(lastExchange().request().turns()).hasSize(6);
    assertThat(lastExchange().request().body().toString())
        .contains("travel agent")
        .doesNotContain("aitransport");
  }

  @Test
  void booksOnlyAfterApproval() throws Exception {
    assertThat(ask("Book Rome").status()).isEqualTo(RunStatus.SUSPENDED);
    assertThat(booked).isEmpty();

    var asking = view.snapshot().get(1);
    view.approve(asking.id(), asking.message().toolCalls().get(0).toolCallId()).result().get();

    assertThat(booked).containsExactly("Rome");
    assertThat(view.messages().get(view.messages().size() - 1).text()).isEqualTo("I booked Rome.");
  }

  @Test
  void anIgnoredApprovalDoesNotSpoilTheNextTurn() throws Exception {
    ask("Book Rome");

    assertThat(ask("echo Never mind").status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(booked).isEmpty();
  }

  @Test
  void aCancelClosesTheConnection() throws Exception {
    model.enqueue(
        script()
            .text(Collections.nCopies(2000, "word ").toArray(String[]::new))
            .paced(Duration.ofMillis(20)));
    var send = view.sendText("Go on");
    Exchange exchange = model.awaitExchange(0);

    send.cancel();

    assertThat(send.result().get().status()).isEqualTo(RunStatus.CANCELLED);
    assertThat(exchange.ending().get()).isEqualTo(Exchange.Ending.CLIENT_CLOSED);
  }

  @Test
  void getsTheKitsProviderRules() throws Exception {
    model.enqueue(
        script()
            .toolDelta(0, "a", "wea", "")
            .toolDelta(0, null, "ther", "{}")
            .toolDelta(0, null, null, "{\"city\":\"Oslo\"}"),
        script().text("Sunny.").finish("eos"),
        script().refusal("I cannot."),
        Script.httpError(429, "Slow down"));

    assertThat(ask("Weather?").status()).isEqualTo(RunStatus.COMPLETE);
    ask("Something bad");

    assertThat(ask("Again").error()).hasMessageContaining("rate-limited");
    assertThat(lastExchange().request().summary())
        .endsWith(
            "assistant: a=weather({\"city\":\"Oslo\"})",
            "tool a: sunny",
            "assistant: Sunny.",
            "user: Again");
  }

  @Test
  void aJavaReaderGetsOpenAisOwnMessages() throws Exception {
    ask("echo Hello");

    View<ChatCompletionChunk, ChatCompletionMessageParam> reader =
        ClientSession.open(
                hub.client("reader").open("ai:trip"),
                OpenAiAgent.CODEC,
                SessionOptions.builder().build())
            .view();
    reader.loadOlder(10).get();

    assertThat(reader.messages().get(1).asAssistant().content().orElseThrow().asText())
        .isEqualTo("Hello");
  }

  private String book(JsonNode arguments) {
    booked.add(arguments.path("city").asText());
    return "{\"booked\":true}";
  }

  private static FunctionDefinition named(String name) {
    return FunctionDefinition.builder().name(name).build();
  }

  private RunInfo ask(String text) throws Exception {
    return view.sendText(text).result().get();
  }

  private Exchange lastExchange() {
    return model.exchanges().get(model.exchanges().size() - 1);
  }
}
