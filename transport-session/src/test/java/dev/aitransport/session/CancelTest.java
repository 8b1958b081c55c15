package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.unfinished;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CancelTest {
  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> alice = world.client("alice");
  private final ClientSession<UIChunk, UIMessage> bob = world.client("bob");
  private final List<Source> sources = new ArrayList<>();

  @BeforeEach
  void answerSlowly() {
    world.responder =
        turn -> {
          sources.add(world.play(answer(words(100))));
          return sources.get(sources.size() - 1);
        };
  }

  private Send<UIChunk> startAnswering(ClientSession<UIChunk, UIMessage> client) {
    Send<UIChunk> send = client.view().sendText("question");
    world.pass(400);
    return send;
  }

  @Test
  void anyoneCanStopARunAndItsTextStays() {
    Send<UIChunk> send = startAnswering(alice);

    bob.cancel(world.await(send.runId()));

    assertThat(world.finish(send).status()).isEqualTo(RunStatus.CANCELLED);
    assertThat(sources.get(0).cancelled).isTrue();
    assertThat(texts(alice.view()).get(1))
        .isEqualTo(String.join("", words(sources.get(0).sent - 3)));
    assertThat(world.headersOf("ai-output"))
        .last()
        .extracting(headers -> headers.get("status"))
        .isEqualTo("cancelled");
    assertThat(world.headersOf("ai-step-end").get(0).get("step-reason")).isEqualTo("cancelled");
  }

  @Test
  void aCancelFromBeforeTheAgentAttachedStopsTheRunWithoutCallingTheModel() {
    Send<UIChunk> send = world.client("carol", world.options()).view().sendText("question");
    world.await(send.cancel());

    assertThat(world.await(world.agent().handle(send.invocation())).status())
        .isEqualTo(RunStatus.CANCELLED);
    assertThat(world.prompts).isEmpty();
  }

  @Test
  void cancelOwnLeavesOtherClientsRuns() {
    Send<UIChunk> mine = startAnswering(alice);
    Send<UIChunk> theirs = startAnswering(bob);
    Send<UIChunk> notStarted = alice.view().sendText("another");

    alice.cancelOwn();

    assertThat(Stream.of(mine, notStarted, theirs).map(send -> world.finish(send).status()))
        .containsExactly(RunStatus.CANCELLED, RunStatus.CANCELLED, RunStatus.COMPLETE);
  }

  @Test
  void aNewSessionCanCancelByClientOrAll() {
    Send<UIChunk> first = startAnswering(alice);
    Send<UIChunk> second = startAnswering(bob);

    world.client("carol").cancelClient("bob");
    assertThat(world.finish(second).status()).isEqualTo(RunStatus.CANCELLED);
    assertThat(alice.runs().get(0).status()).isEqualTo(RunStatus.ACTIVE);

    world.client("carol").cancelAll();
    assertThat(world.finish(first).status()).isEqualTo(RunStatus.CANCELLED);
  }

  @Test
  void theHookCanRefuseAndOneThatThrowsHasRefused() {
    world.startAgent(
        world
            .options()
            .onCancel(
                request -> {
                  if ("mallory".equals(request.senderClientId())) {
                    throw new IllegalStateException("hook");
                  }
                  return request.isFromOwner();
                }));
    Send<UIChunk> send = startAnswering(alice);

    world.await(bob.cancelAll());
    world.await(world.client("mallory").cancelAll());
    world.pass(200);
    assertThat(alice.runs().get(0).status()).isEqualTo(RunStatus.ACTIVE);

    send.cancel();
    assertThat(world.finish(send).status()).isEqualTo(RunStatus.CANCELLED);
  }

  @Test
  void lastWordsAreWrittenOnAbort() {
    world.responder =
        turn -> {
          turn.onAbort(() -> List.of(new UIChunk.TextDelta("t", " [stopped]")));
          return world.play(unfinished("so far")).thenHang();
        };
    Send<UIChunk> send = startAnswering(alice);

    send.cancel();
    world.finish(send);

    assertThat(texts(bob.view())).containsExactly("question", "so far [stopped]");
  }

  @Test
  void aCancelledTurnLeavesThePromptUnlessItIsKept() {
    Send<UIChunk> send = startAnswering(alice);
    send.cancel();
    world.finish(send);

    world.finish(alice.view().sendText("next"));
    world.startAgent(world.options().keepUnfinishedRuns(true));
    world.finish(alice.view().sendText("last"));

    assertThat(world.prompts.get(1)).containsExactly("next");
    assertThat(world.prompts.get(2)).hasSize(5).startsWith("question");
  }

  @Test
  void aFloodOfUnknownCancelsDoesNotHideARealOne() {
    Send<UIChunk> send = startAnswering(alice);
    for (int i = 0; i < 1_000; i++) {
      world
          .hub
          .client("mallory")
          .open(CHANNEL)
          .publish(
              List.of(
                  new OutgoingMessage(
                      "ai-cancel",
                      MissingNode.getInstance(),
                      Extras.of(Headers.of(Map.of("run-id", "r" + i)), Headers.EMPTY))));
    }
    send.cancel();

    assertThat(world.finish(send).status()).isEqualTo(RunStatus.CANCELLED);
  }
}
