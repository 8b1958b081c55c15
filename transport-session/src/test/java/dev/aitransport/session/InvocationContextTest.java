package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.toolCall;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.idAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** In virtual time everything shares one thread, so whatever could leak would. */
class InvocationContextTest {
  private static final ThreadLocal<String> USER = ThreadLocal.withInitial(() -> "nobody");

  private final World world = new World();
  private final View<UIChunk, UIMessage> view = world.client("alice", world.options()).view();
  private final List<String> seen = new ArrayList<>();

  private static UnaryOperator<Runnable> as(String user) {
    return task ->
        () -> {
          String before = USER.get();
          USER.set(user);
          try {
            task.run();
          } finally {
            USER.set(before);
          }
        };
  }

  private void note(String where) {
    seen.add(where + " " + USER.get());
  }

  private CompletableFuture<RunInfo> handle(Send<UIChunk> send, UnaryOperator<Runnable> context) {
    return world.agent().handleIn(world.sent(send), context);
  }

  @Test
  void theResponderItsReplyAndItsCallbacksRunInTheContext() {
    world.responder =
        turn -> {
          note("responder");
          turn.onSteering(() -> note("steering"));
          turn.cancelled().thenRun(() -> note("cancelled"));
          turn.onAbort(
              () -> {
                note("abort");
                return List.of();
              });
          return subscriber -> {
            note("subscribe");
            world.play(answer(words(100))).subscribe(subscriber);
          };
        };
    Send<UIChunk> send = view.sendText("question");
    CompletableFuture<RunInfo> run = handle(send, as("ann"));
    view.steer(world.await(send.runId()), UIMessage.user("be brief"));
    world.pass(400);
    send.cancel();

    assertThat(world.await(run).status()).isEqualTo(RunStatus.CANCELLED);
    assertThat(seen)
        .containsExactlyInAnyOrder(
            "responder ann", "subscribe ann", "steering ann", "cancelled ann", "abort ann");
  }

  @Test
  void eachInvocationOfARunOrAConversationHasItsOwnContext() {
    world.responder =
        turn -> {
          note("reply");
          return world.play(seen.size() == 1 ? toolCall("c1", false) : answer("ok"));
        };

    world.await(handle(view.sendText("where"), as("ann")));
    world.pass(100);
    world.await(handle(view.toolResult(idAt(view, 1), "c1", BERN), as("bob")));
    world.await(world.agent().handle(world.sent(view.sendText("again"))));

    assertThat(seen).containsExactly("reply ann", "reply bob", "reply nobody");
  }

  @Test
  void aContextThatCannotBeSetFailsTheRunWithoutCallingTheResponder() {
    UnaryOperator<Runnable> broken =
        task -> {
          throw new IllegalStateException("no context");
        };

    RunInfo run = world.await(handle(view.sendText("question"), broken));

    assertThat(run.status()).isEqualTo(RunStatus.ERROR);
    assertThat(world.prompts).isEmpty();
  }
}
