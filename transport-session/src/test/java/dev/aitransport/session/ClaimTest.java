package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.toolCall;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.assertFails;
import static dev.aitransport.session.World.idAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ClaimTest {
  private final World world = new World();
  private final Invocation invocation = world.ask("question");

  @Test
  void onlyTheFirstClaimWinsAcrossRetriesAdoptersAndForks() {
    Run<UIChunk, UIMessage> run =
        world.await(world.agentSession("agent").start(invocation)).orElseThrow();
    String longKey = "k".repeat(100_000);
    CompletableFuture<Boolean> first = run.claim("pay");
    CompletableFuture<Boolean> rival = run.claim("pay");
    assertThat(List.of(world.await(first), world.await(rival))).containsExactly(true, false);
    assertThat(world.await(run.claim(longKey))).isTrue();

    PipeResult attempt = world.await(run.sendOutputs(answer("first try")));
    world.await(run.pipe(attempt.stepId(), world.play(toolCall("c1", false))));
    assertThat(world.await(run.claim("pay"))).as("after a retry").isFalse();

    world.await(run.detach());
    assertFails(40003, "detached", () -> world.await(run.claim("other")));
    Run<UIChunk, UIMessage> adopted = world.await(world.agentSession("agent").adopt(run.runId()));
    assertThat(world.await(adopted.claim(longKey))).as("after an adoption").isFalse();

    world.await(adopted.suspend());
    View<UIChunk, UIMessage> view = world.reload();
    Invocation fork = view.forkWithToolResult(idAt(view, 1), "c1", BERN).invocation();
    Run<UIChunk, UIMessage> copy =
        world.await(world.agentSession("agent").start(fork)).orElseThrow();
    assertThat(world.await(copy.claim("pay"))).as("in a fork").isFalse();
    assertThat(world.await(copy.claim("other"))).isTrue();
  }

  @Test
  void aWriterThatHasNotHeardOfItsAdoptionCannotClaim() {
    Freezable slow = new Freezable(world, "agent");
    var session =
        AgentSession.open(slow.open(CHANNEL), VercelCodec.create(), slow.options().build());
    Run<UIChunk, UIMessage> run = world.await(session.start(invocation)).orElseThrow();
    slow.holdDeliveries();
    world.await(world.agentSession("agent").adopt(run.runId()));

    CompletableFuture<Boolean> claim = run.claim("pay");
    world.pass(100);
    slow.thaw();

    assertFails(40033, "", () -> world.await(claim));
  }
}
