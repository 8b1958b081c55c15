package dev.aitransport.examples.springai;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.ably.AblyChannels;
import dev.aitransport.examples.ChatEndpoint;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.View;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.springai.SpringAiCodec;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatResponse;

/** The example over HTTP, with the real Ably and OpenAI clients on loopback. */
class TravelAgentTest {
  @Test
  void usesEachKindOfTool() throws Exception {
    try (LocalAblyServer ably = LocalAblyServer.start();
        ScriptedModel openAi = ScriptedModel.start();
        AblyChannels agentSide = ChatEndpoint.channels(Map.of("ABLY_URL", ably.uri().toString()));
        AblyChannels userSide = AblyChannels.local(ably.uri(), "user");
        ChatEndpoint endpoint =
            ChatEndpoint.start(
                TravelAgent.create(
                    agentSide, TravelAgent.model(Map.of("OPENAI_BASE_URL", openAi.baseUrl()))),
                0);
        ClientSession<ChatResponse, Message> session =
            ClientSession.open(
                userSide.open("ai:trip"),
                SpringAiCodec.create(),
                SessionOptions.builder().invoker(Invoker.http(endpoint.uri())).build())) {
      View<ChatResponse, Message> view = session.view();

      assertThat(statusOf(view.sendText("Weather in Oslo, book Rome, and where am I?")))
          .isEqualTo(RunStatus.SUSPENDED);
      ViewMessage<Message> round = view.snapshot().get(1);
      List<AssistantMessage.ToolCall> calls = ((AssistantMessage) round.message()).getToolCalls();
      assertThat(statusOf(view.approve(round.id(), calls.get(1).id())))
          .isEqualTo(RunStatus.SUSPENDED);
      assertThat(
              statusOf(view.toolResult(round.id(), calls.get(2).id(), TextNode.valueOf("Bergen"))))
          .isEqualTo(RunStatus.COMPLETE);

      assertThat(view.messages())
          .last()
          .extracting(Message::getText)
          .isEqualTo("The weather in Oslo: sunny in Oslo. I booked Rome. Your location: Bergen.");
    }
  }

  private static RunStatus statusOf(Send<?> send) throws Exception {
    return send.result().get(90, TimeUnit.SECONDS).status();
  }
}
