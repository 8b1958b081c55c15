package dev.aitransport.examples.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.examples.ChatEndpoint;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.langchain4j.LangChain4jCodec;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.ViewMessage;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.output.TokenUsage;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The examples over HTTP, with the real Ably and OpenAI clients on loopback. */
@Timeout(90)
class TravelAgentTest {
  @AutoClose private final LocalAblyServer ably = LocalAblyServer.start();
  @AutoClose private final ScriptedModel openAi = ScriptedModel.start();
  private final StreamingChatModel model =
      TravelAgent.model(Map.of("OPENAI_BASE_URL", openAi.baseUrl()));

  @Test
  void booksAfterApproval() throws Exception {
    try (AblyChannels agentSide = AblyChannels.local(ably.uri(), "agent");
        AblyChannels channels = AblyChannels.local(ably.uri(), "user");
        ChatEndpoint endpoint = ChatEndpoint.start(TravelAgent.create(agentSide, model), 0)) {
      URI agentUrl = endpoint.uri();
      CompletableFuture<List<ViewMessage<ChatMessage>>> firstShown = new CompletableFuture<>();

      SessionOptions options =
          SessionOptions.builder().agentClientIds("agent").invoker(Invoker.http(agentUrl)).build();
      var session =
          ClientSession.open(channels.open("ai:trip"), LangChain4jCodec.create(), options);
      var view = session.view();
      view.onChange(firstShown::complete);
      view.loadOlder(50).get();
      RunInfo run = view.sendText("Book Rome").result().get();

      assertThat(run.status()).isEqualTo(RunStatus.SUSPENDED);
      assertThat(firstShown).isCompleted();

      ViewMessage<ChatMessage> asking = view.snapshot().get(1);
      String callId = ((AiMessage) asking.message()).toolExecutionRequests().get(0).id();
      view.approve(asking.id(), callId).result().get();

      assertThat(lastText(view.messages())).isEqualTo("I booked Rome.");
      session.close();
    }
  }

  @Test
  void anAiServiceRunsItsOwnTools() throws Exception {
    askForTheWeather(ServiceAgent.create(model));
  }

  @Test
  void aSharedAiServiceBillsItsTurn() throws Exception {
    List<TokenUsage> billed = new CopyOnWriteArrayList<>();
    askForTheWeather(SharedServiceAgent.create(model, billed::add));
    assertThat(billed).hasSize(1);
  }

  private void askForTheWeather(LangChain4jAgent service) throws Exception {
    try (AblyChannels channels = AblyChannels.local(ably.uri(), "both");
        Agent agent =
            Agent.create(
                channels, LangChain4jCodec.create(), turn -> service.reply(turn.messages()));
        var session =
            ClientSession.open(
                channels.open("ai:trip"),
                LangChain4jCodec.create(),
                SessionOptions.builder().invoker(agent::handle).build())) {
      session.view().sendText("Weather in Oslo").result().get();
      assertThat(lastText(session.view().messages()))
          .isEqualTo("The weather in Oslo: sunny in Oslo.");
    }
  }

  @Test
  void aLargeRefundWaitsAndASmallOneGoesToItsCaller() throws Exception {
    LangChain4jAgent support = SupportAgent.create(model, Map.of("QUESTION_KEY", "A".repeat(32)));
    openAi.enqueue(
        script().toolCall("a", "refund", "{\"euros\":5}"),
        script().text("Done."),
        script().toolCall("b", "refund", "{\"euros\":500}"));
    MemoryHub hub = MemoryHub.create();
    try (Agent agent =
            Agent.create(
                hub.client("agent"),
                LangChain4jCodec.create(),
                turn -> support.reply(turn.messages()));
        var session =
            ClientSession.open(
                hub.client("ann").open("ai:order"),
                LangChain4jCodec.create(),
                SessionOptions.builder().invoker(agent::handle).build())) {
      session.view().sendText("A small one").result().get();

      assertThat(openAi.awaitExchange(1).request().summary()).endsWith("tool a: 5 euros go to ann");
      assertThat(session.view().sendText("A large one").result().get().status())
          .isEqualTo(RunStatus.SUSPENDED);
    }
  }

  private static String lastText(List<ChatMessage> messages) {
    return ((AiMessage) messages.get(messages.size() - 1)).text();
  }
}
