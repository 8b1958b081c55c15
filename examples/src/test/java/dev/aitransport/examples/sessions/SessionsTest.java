package dev.aitransport.examples.sessions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.session.AgentSession;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

@Timeout(60)
class SessionsTest {
  private final MemoryHub hub = MemoryHub.create();
  private final ClientSession<UIChunk, UIMessage> user =
      ClientSession.open(hub.client("user").open("ai:help"), VercelCodec.create());
  private final AgentSession<UIChunk, UIMessage> agent =
      AgentSession.open(hub.client("agent").open("ai:help"), VercelCodec.create());

  @AfterEach
  void close() {
    user.close();
    agent.close();
  }

  private void awaitTexts(String... texts) {
    await()
        .untilAsserted(
            () -> assertThat(user.view().messages()).map(UIMessage::text).containsExactly(texts));
  }

  @Test
  void anOperatorsReplyReachesTheUserAndTheNextPrompt() throws Exception {
    Send<UIChunk> plea = user.view().sendText("A person, please");
    assertThat(
            HandOff.reply(hub.client("operator").open("ai:help"), plea.messageId(), "Here I am")
                .get()
                .status())
        .isEqualTo(RunStatus.COMPLETE);
    awaitTexts("A person, please", "Here I am");

    Send<UIChunk> next = user.view().sendText("Thanks");
    assertThat(agent.start(next.invocation()).get().orElseThrow().messages())
        .map(UIMessage::text)
        .containsExactly("A person, please", "Here I am", "Thanks");
  }

  @Test
  void aSecondAttemptReplacesTheFirst() throws Exception {
    Iterator<Flux<UIChunk>> attempts =
        List.of(saying("Hal").concatWith(Flux.error(new IllegalStateException())), saying("Hello"))
            .iterator();
    var run = agent.start(user.view().sendText("Hi").invocation()).get().orElseThrow();
    assertThat(
            Retries.answer(run, prompt -> JdkFlowAdapter.publisherToFlowPublisher(attempts.next()))
                .get()
                .status())
        .isEqualTo(RunStatus.COMPLETE);
    awaitTexts("Hi", "Hello");
  }

  private static Flux<UIChunk> saying(String text) {
    return Flux.just(new UIChunk.TextStart("t"), new UIChunk.TextDelta("t", text));
  }
}
