package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.session.simulation.Host;
import dev.aitransport.session.simulation.Mishap;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.lang.reflect.InvocationHandler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A run is complete only when the channel has its text, whatever the acknowledgements say. */
class ConfirmationTest {
  private static final String[] WORDS = words(20);
  private static final String ANSWER = String.join("", WORDS);

  private final World world = new World();
  private final Host host = new Host(world.time, world.hub.client("agent"));
  private final AgentSession<UIChunk, UIMessage> agent =
      AgentSession.open(
          host.open(CHANNEL),
          VercelCodec.create(),
          SessionOptions.builder().scheduler(host).build());
  private final ClientSession<UIChunk, UIMessage> reader = world.client("bob", world.options());

  private CompletableFuture<RunInfo> reply(List<UIChunk> chunks) {
    return agent.handle(world.ask("Hi"), turn -> world.play(chunks));
  }

  private void assertCompleteAndExact(RunInfo run) {
    assertThat(run.status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(storedText()).as("at the moment of the report").isEqualTo(ANSWER);
    world.pass(100);
    assertThat(texts(reader.view())).containsExactly("Hi", ANSWER);
    assertThat(texts(world.reload())).containsExactly("Hi", ANSWER);
  }

  private String storedText() {
    return world.firstStream().text();
  }

  private static boolean isChange(OutgoingMessage write) {
    return write.id() == null;
  }

  static Stream<Arguments> eachWriteWithEachMishap() {
    return Arrays.stream(Mishap.values())
        .flatMap(mishap -> IntStream.range(0, 12).mapToObj(n -> Arguments.of(mishap, n)));
  }

  @ParameterizedTest
  @MethodSource("eachWriteWithEachMishap")
  void aFalseAcknowledgementOfAnyChangeIsRepaired(Mishap mishap, int spared) {
    AtomicInteger changes = new AtomicInteger();
    List<Mishap> struck = new ArrayList<>();
    host.onMishap(struck::add);
    host.exposeOnly(write -> isChange(write) && changes.getAndIncrement() >= spared);
    host.suffer(mishap, mishap == Mishap.RENEWAL ? 3 : 1);

    assertCompleteAndExact(world.await(reply(answer(WORDS))));
    assertThat(struck).isNotEmpty();
    assertThat(WireNames.isClosed(world.firstStream().extras())).isTrue();
  }

  @Test
  void aChannelThatAcknowledgesAndDropsEveryChangeFailsTheRun() {
    host.exposeOnly(ConfirmationTest::isChange);
    host.suffer(Mishap.RENEWAL, 1000);

    RunInfo run = world.await(reply(answer(WORDS)));
    assertThat(run.status()).isEqualTo(RunStatus.ERROR);
    assertThat(run.error().code()).isEqualTo(TransportException.REPAIR_FAILED);
    assertThat(run.error()).hasMessageContaining("did not deliver all of it back");
  }

  @Test
  void aPublishThatGetsTheSerialOfAnEarlierOneIsSentAgain() {
    host.exposeOnly(write -> write.data().toString().contains("sunny"));
    host.suffer(Mishap.RENEWAL, 1);
    List<UIChunk> chunks = answer(WORDS);
    chunks.add(10, new UIChunk.Data("note", "n1", TextNode.valueOf("dry")));
    chunks.add(15, new UIChunk.Data("note", "n2", TextNode.valueOf("sunny")));

    assertCompleteAndExact(world.await(reply(chunks)));
    assertThat(reader.view().messages().get(1).parts().toString()).contains("dry", "sunny");
  }

  @Test
  void anOutputThatNeverArrivesFailsTheRun() {
    Run<UIChunk, UIMessage> run = world.await(agent.start(world.ask("Hi"))).orElseThrow();
    List<UIChunk> note = List.of(new UIChunk.Data("note", "n", TextNode.valueOf("sunny")));
    host.suffer(Mishap.RENEWAL, 1000);

    assertThat(world.await(run.sendOutputs(note)).status()).isEqualTo(RunStatus.ERROR);
    assertThat(world.await(run.end()).status()).as("though asked to").isEqualTo(RunStatus.ERROR);
  }

  /** Replies with a note, over a channel that handles the note's publish as it is told. */
  private RunInfo replyWithANote(
      Function<Supplier<CompletableFuture<List<String>>>, CompletableFuture<List<String>>> fate) {
    Channel real = world.hub.client("agent").open(CHANNEL);
    InvocationHandler handler =
        (self, method, values) -> {
          if (!method.getName().equals("publish") || !values[0].toString().contains("sunny")) {
            return method.invoke(real, values);
          }
          List<OutgoingMessage> batch =
              ((List<?>) values[0]).stream().map(OutgoingMessage.class::cast).toList();
          return fate.apply(() -> real.publish(batch));
        };
    Channel channel = Intercepted.channel(handler);
    List<UIChunk> chunks = answer(WORDS);
    chunks.add(10, new UIChunk.Data("note", "n", TextNode.valueOf("sunny")));
    return world.await(
        AgentSession.open(channel, VercelCodec.create(), world.options().build())
            .handle(world.ask("Hi"), turn -> world.play(chunks)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"9 is above every serial", ""})
  void anOutputThatIsAcknowledgedButNeverStoredFailsTheRun(String serial) {
    RunInfo run = replyWithANote(publish -> CompletableFuture.completedFuture(List.of(serial)));

    assertThat(run.status()).isEqualTo(RunStatus.ERROR);
    assertThat(run.error()).hasMessageContaining("did not deliver all of it back");
  }

  @Test
  void anOutputThatIsStoredNeedsNoSerial() {
    assertCompleteAndExact(
        replyWithANote(publish -> publish.get().thenApply(given -> List.of(""))));
  }

  @Test
  void aTryThatIsAnsweredAfterItsRetryWasSentDoesNoHarm() {
    CompletableFuture<Void> answers = Futures.delay(Duration.ofSeconds(12), world.time);

    assertCompleteAndExact(
        replyWithANote(publish -> publish.get().thenCombine(answers, (serials, due) -> serials)));
  }

  @Test
  void aRunWhoseStepCouldNotBeOpenedOrWrittenDoesNotComplete() {
    Run<UIChunk, UIMessage> unopened = world.await(agent.start(world.ask("Hi"))).orElseThrow();
    world.hub.setFaults(Faults.none().with(Fault.REFUSE_WRITE));
    world.await(unopened.pipe(world.play(answer(WORDS))));
    world.hub.setFaults(Faults.none());
    assertThat(world.await(unopened.end()).status()).isEqualTo(RunStatus.ERROR);

    Run<UIChunk, UIMessage> tooLarge = world.await(agent.start(world.ask("Hi"))).orElseThrow();
    UIChunk huge = new UIChunk.Data("note", "n", TextNode.valueOf("a".repeat(5 << 20)));
    world.await(tooLarge.sendOutputs(List.of(huge)));
    assertThat(world.await(tooLarge.end()).status()).isEqualTo(RunStatus.ERROR);
  }

  @Test
  void anApplicationMayChooseToCompleteARunAfterAStepThatFailed() {
    SessionOptions lenient =
        SessionOptions.builder().scheduler(host).failUnconfirmedRuns(false).build();
    Run<UIChunk, UIMessage> run =
        world
            .await(
                AgentSession.open(host.open(CHANNEL), VercelCodec.create(), lenient)
                    .start(world.ask("Hi")))
            .orElseThrow();
    host.suffer(Mishap.RENEWAL, 1000);

    assertThat(world.await(run.pipe(world.play(answer(WORDS)))).status())
        .isEqualTo(RunStatus.ERROR);
    assertThat(world.await(run.end()).status()).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void aRetryOfTheUnconfirmedStepLetsTheRunComplete() {
    Run<UIChunk, UIMessage> run = world.await(agent.start(world.ask("Hi"))).orElseThrow();
    host.exposeOnly(ConfirmationTest::isChange);
    host.suffer(Mishap.RENEWAL, 1000);
    PipeResult failed = world.await(run.pipe(world.play(answer(WORDS))));
    assertThat(failed.status()).isEqualTo(RunStatus.ERROR);

    host.spare();
    world.await(run.pipe(failed.stepId(), world.play(answer(WORDS))));
    assertThat(world.await(run.end()).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(texts(world.reload())).containsExactly("Hi", ANSWER);
  }

  @Test
  void anAgentThatHearsNothingBackDoesNotReportComplete() {
    CompletableFuture<RunInfo> run = reply(answer(WORDS));
    world.pass(200);
    host.holdDeliveries(Duration.ofMinutes(2));

    assertThat(world.await(run).status()).isEqualTo(RunStatus.ERROR);
  }

  @Test
  void anAgentThatHearsLateCompletes() {
    CompletableFuture<RunInfo> run = reply(answer(WORDS));
    world.pass(200);
    host.holdDeliveries(Duration.ofSeconds(15));

    assertCompleteAndExact(world.await(run));
  }

  @ParameterizedTest
  @CsvSource({"agent, moderator", "agent,", ", moderator"})
  void aModeratorsChangeIsNotWrittenOver(String agentId, String moderatorId) {
    CompletableFuture<RunInfo> run =
        world.agentSession(agentId).handle(world.ask("Hi"), turn -> world.play(answer(WORDS)));
    world.pass(300);
    OutgoingMessage cut = new OutgoingMessage(null, TextNode.valueOf("[cut] "), Extras.NONE);
    world.await(
        world.hub.client(moderatorId).open(CHANNEL).update(world.firstStream().serial(), cut));

    assertThat(world.await(run).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(storedText()).startsWith("[cut] ").doesNotContain("w0 ");
  }

  @Test
  void aStoppedRunMendsADoubledAppendThoughItsFirstRepairsAreDropped() {
    host.exposeOnly(write -> isChange(write) && write.data().asText().contains("last"));
    host.suffer(Mishap.FAILED_RESUME, 1);
    host.suffer(Mishap.RENEWAL, 2);
    Run<UIChunk, UIMessage> run = world.await(agent.start(world.ask("Hi"))).orElseThrow();
    run.pipe(world.play(Replies.unfinished("first ", "last")).thenHang());
    world.pass(1000);
    assertThat(storedText()).isEqualTo("first lastlast");

    run.cancel();
    assertThat(world.await(run.end()).status()).isEqualTo(RunStatus.CANCELLED);
    assertThat(storedText()).isEqualTo("first last");
  }

  @Test
  void anUndisturbedAnswerIsWrittenOnce() {
    List<WireMessage> seen = new ArrayList<>();
    world.await(world.hub.client("observer").open(CHANNEL).attach(seen::add));

    assertCompleteAndExact(world.await(reply(answer(WORDS))));
    // The first append on an attachment comes whole.
    assertThat(seen).filteredOn(one -> one.action() == WireMessage.Action.UPDATE).hasSize(1);
  }
}
