package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.VercelCodec;
import java.lang.reflect.InvocationHandler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** An agent whose channel does not answer: how long it tries, and what it then says. */
class OutageTest {
  private final TransportException tooManyChannels =
      new TransportException(TransportException.TIMEOUT, "No answer. Too many new channels.");

  private final World world = new World();
  private final Invocation question = world.ask("Hi");

  /** Starts an agent whose calls get the given answer, by method name, unless that is null. */
  private Agent agentWith(Function<String, CompletableFuture<?>> answers) {
    Channels channels =
        name -> {
          Channel real = world.hub.client("agent").open(name);
          InvocationHandler handler =
              (self, method, values) -> {
                CompletableFuture<?> instead = answers.apply(method.getName());
                return instead != null ? instead : method.invoke(real, values);
              };
          return Intercepted.channel(handler);
        };
    return Agent.create(
        channels,
        VercelCodec.create(),
        world.options().build(),
        turn -> world.play(answer(words(100))));
  }

  private CompletableFuture<?> timeOut() {
    return Futures.delay(Duration.ofSeconds(8), world.time)
        .thenCompose(unused -> CompletableFuture.failedFuture(tooManyChannels));
  }

  private Agent agentThatCannotAttachFor(Duration outage) {
    CompletableFuture<Void> over = Futures.delay(outage, world.time);
    return agentWith(call -> call.equals("attach") && !over.isDone() ? timeOut() : null);
  }

  @Test
  void anAttachThatTimesOutIsTriedAgainWithinTheWriteTimeout() {
    Agent agent = agentThatCannotAttachFor(Duration.ofSeconds(20));

    assertThat(world.await(agent.handle(question)).status()).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void anAttachThatNeverWorksFailsWithTheChannelsReasonAndShutdownWaitsForTheNotice() {
    Agent agent = agentThatCannotAttachFor(Duration.ofHours(1));
    world.hub.setFaults(Faults.none().with(Fault.SERVER_ERROR));
    assertFails(50003, "Too many new channels", () -> world.await(agent.handle(question)));

    CompletableFuture<Void> shutdown = agent.shutdown(Duration.ZERO);
    world.pass(1000);
    assertThat(shutdown).isNotDone();
    world.hub.setFaults(Faults.none());
    world.await(shutdown);
    assertThat(world.names()).endsWith(WireNames.RUN_END);
  }

  @Test
  void aRunWhoseChannelFailsEndsWithTheCause() {
    CompletableFuture<RunInfo> run = agentWith(call -> null).handle(question);
    world.pass(500);
    world.hub.failListeners(CHANNEL, new TransportException(42920, "Far too many"));

    assertThat(world.await(run).error().code()).isEqualTo(42920);
    assertThat(world.headersOf(WireNames.RUN_END))
        .singleElement()
        .satisfies(end -> assertThat(end.get("error-code")).isEqualTo("42920"));
  }

  @Test
  void aRunThatCannotEvenBeEndedStillFailsWithTheCause() {
    CompletableFuture<RunInfo> run = agentWith(call -> null).handle(question);
    world.pass(500);
    world.hub.setFaults(Faults.none().with(Fault.REFUSE_WRITE));
    world.hub.failListeners(CHANNEL, new TransportException(42920, "Far too many"));

    assertFails(42920, "Far too many", () -> world.await(run));
  }

  @Test
  void aLongOutageIsReportedInTheChannelsWords() {
    CompletableFuture<Void> down = Futures.delay(Duration.ofMillis(500), world.time);
    Agent agent =
        agentWith(
            call -> down.isDone() && call.matches("publish|append|update") ? timeOut() : null);

    assertFails(104003, "Too many new channels", () -> world.await(agent.handle(question)));
  }

  @Test
  void shutdownInAnOutageTakesTheGraceAndOneWriteTimeout() {
    Agent agent = agentWith(call -> null);
    CompletableFuture<RunInfo> run = agent.handle(question);
    world.pass(500);
    world.hub.setFaults(Faults.none().with(Fault.NO_ANSWER));

    CompletableFuture<Void> shutdown = agent.shutdown(Duration.ofSeconds(1));
    world.pass(31_100);
    assertThat(shutdown).isCompleted();
    assertFails(104004, "shut down", () -> world.await(run));
  }
}
