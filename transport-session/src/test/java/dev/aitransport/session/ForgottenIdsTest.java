package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.session.simulation.Host;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The channel tells a repeated publish for two minutes only. */
class ForgottenIdsTest {
  private final World world = new World();

  @Test
  void anAgentThatMissedARivalsClaimDoesNotRepeatItLater() {
    Host host = new Host(world.time, world.hub.client("agent"));
    AgentSession<UIChunk, UIMessage> cutOff =
        AgentSession.open(
            host.open(CHANNEL),
            VercelCodec.create(),
            SessionOptions.builder().scheduler(host).build());
    Invocation invocation = world.ask("Hi");
    world.pass(100);
    host.holdDeliveries(Duration.ofSeconds(182));
    RunInfo answered = world.await(world.agent().handle(invocation));
    world.pass(180_000);

    RunInfo again = world.await(cutOff.handle(invocation, turn -> world.play(answer("twice"))));
    assertThat(again.id()).isEqualTo(answered.id());
    assertThat(world.names()).containsOnlyOnce(WireNames.RUN_START, WireNames.STEP_START);
  }

  @Test
  void aPublishOfUnknownOutcomeIsNotRepeatedOnceItsIdMayBeForgotten() {
    EncoderCore core = patientCore();
    world.hub.setFaults(Faults.none().with(Fault.FAIL_AFTER_APPLY));
    core.publishDiscrete(Payload.output("note"));

    assertFails(TransportException.TIMEOUT, "only 120 s", () -> world.await(core.close()));
    assertThat(world.names()).hasSize(1);
  }

  @Test
  void aPublishThatWasOnlyRefusedIsTriedForAsLongAsTheWriteTimeoutAllows() {
    EncoderCore core = patientCore();
    world.hub.setFaults(Faults.none().with(Fault.REFUSE_WRITE));
    core.publishDiscrete(Payload.output("note"));
    world.pass(300_000);
    world.hub.setFaults(Faults.none());

    world.await(core.close());
    assertThat(world.names()).hasSize(1);
  }

  @Test
  void aLongerWindowKeepsAPublishOfUnknownOutcomeGoing() {
    Duration hour = Duration.ofHours(1);
    View<UIChunk, UIMessage> view =
        world.client("alice", world.options().writeTimeout(hour).idWindow(hour)).view();
    world.hub.setFaults(Faults.none().with(Fault.SERVER_ERROR));
    Send<UIChunk> send = view.sendText("Hi");
    world.pass(300_000);
    world.hub.setFaults(Faults.none());

    world.await(send.sent());
    assertThat(world.names()).containsExactly(WireNames.INPUT);
  }

  private EncoderCore patientCore() {
    EncoderOptions patient =
        EncoderOptions.defaults()
            .withScheduler(world.time)
            .withWriteTimeout(Duration.ofMinutes(10));
    return EncoderCore.create(world.hub.client("alice").open(CHANNEL), Headers.EMPTY, patient);
  }
}
