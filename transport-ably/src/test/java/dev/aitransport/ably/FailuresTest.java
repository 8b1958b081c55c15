package dev.aitransport.ably;

import static dev.aitransport.ably.Deployment.CHANNEL;
import static dev.aitransport.ably.Deployment.answer;
import static dev.aitransport.ably.Replies.sentence;
import static dev.aitransport.ably.Replies.text;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.failureOf;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.session.Agent;
import dev.aitransport.session.AgentSession;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole runs through ably-java while the network and the server fail. */
@Execution(ExecutionMode.CONCURRENT)
@ParameterizedClass
@EnumSource(names = {"REST_MSGPACK", "NATIVE_JSON"})
class FailuresTest {
  private static final int WORDS = 60;

  private final Deployment site;
  private final CompletableFuture<Void> rest = new CompletableFuture<>();

  FailuresTest(Binding binding) {
    site = new Deployment(binding, LocalAblyServer.builder());
  }

  @AfterEach
  void close() throws Exception {
    site.close();
  }

  private ClientSession<UIChunk, UIMessage> halfAnswered(AblyChannels.Builder agentSettings) {
    site.startAgent(agentSettings, turn -> text(words(WORDS), rest));
    ClientSession<UIChunk, UIMessage> reader = site.join();
    reader.view().sendText("Hi");
    eventually(() -> assertThat(answer(reader)).isEqualTo(sentence(WORDS / 2)));
    return reader;
  }

  private ClientSession<UIChunk, UIMessage> halfAnswered() {
    return halfAnswered(site.connect("agent"));
  }

  @ParameterizedTest
  @EnumSource(
      names = {
        "REFUSE_APPEND",
        "REFUSE_WRITE",
        "SERVER_ERROR",
        "FAIL_AFTER_APPLY",
        "APPEND_AS_UPDATE",
        "MERGE_APPENDS",
        "REPEAT_DELIVERY",
        "LOSE_CONTINUITY",
        "FAIL_HISTORY"
      })
  void readersConvergeThroughAFault(Fault fault) {
    site.server.setFaults(Faults.seeded(3).with(fault, 0.25).withJitter(Duration.ofMillis(5)));
    ClientSession<UIChunk, UIMessage> reader = halfAnswered();
    rest.complete(null);
    site.assertAnswered(reader, sentence(WORDS));
  }

  @Test
  void aWriteThatIsNeverAnsweredIsRepaired() {
    ClientSession<UIChunk, UIMessage> reader =
        halfAnswered(site.connect("agent").timeout(Duration.ofSeconds(2)));
    site.server.setFaults(Faults.seeded(1).with(Fault.NO_ANSWER));
    long before = site.server.stats().messages() + site.server.stats().httpRequests();
    rest.complete(null);
    eventually(
        () ->
            assertThat(site.server.stats().messages() + site.server.stats().httpRequests())
                .isGreaterThan(before));
    site.server.setFaults(Faults.none());
    site.assertAnswered(reader, sentence(WORDS));
  }

  @Test
  void aWriteThatIsAppliedAndThenResentCountsOnce() {
    ClientSession<UIChunk, UIMessage> reader = halfAnswered();
    site.server.setFaults(Faults.seeded(2).with(Fault.NO_CHANGE_DEDUPLICATION));
    site.server.setConnectionFaults(ConnectionFaults.none().withDropAfterApply(0.3));
    rest.complete(null);
    site.assertAnswered(reader, sentence(WORDS));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void droppedSocketsLoseNothing(boolean resumeFails) {
    ClientSession<UIChunk, UIMessage> reader = halfAnswered();
    site.server.setConnectionFaults(ConnectionFaults.none().withFailedResume(resumeFails));
    rest.complete(null);
    eventually(() -> assertThat(answer(reader)).startsWith(sentence(WORDS / 2 + 1)));
    site.server.dropConnections();
    site.assertAnswered(reader, sentence(WORDS));
  }

  @Test
  void anOutageInMidAnswerIsRiddenOut() {
    ClientSession<UIChunk, UIMessage> reader = halfAnswered();
    site.server.setConnectionFaults(ConnectionFaults.none().withOutage(true));
    site.server.dropConnections();
    rest.complete(null);
    eventually(() -> assertThat(site.server.stats().connections()).isZero());
    CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS)
        .execute(() -> site.server.setConnectionFaults(ConnectionFaults.none()));
    site.assertAnswered(reader, sentence(WORDS));
  }

  @Test
  void aStuckOrThrowingListenerHoldsUpNobody() {
    ClientSession<UIChunk, UIMessage> reader = halfAnswered();
    CompletableFuture<Void> unstuck = new CompletableFuture<>();
    reader.view().onChange(snapshot -> unstuck.join());
    reader.onRun(
        run -> {
          throw new IllegalStateException("A faulty listener");
        });
    rest.complete(null);
    try {
      site.assertAnswered(reader, sentence(WORDS));
    } finally {
      unstuck.complete(null);
    }
  }

  @Test
  void anInvocationPostedToTwoAgentsAndAgainCallsTheModelOnce() {
    Agent first = site.startAgent(turn -> text(words(WORDS)));
    Agent second = site.startAgent(turn -> text(words(WORDS)));
    ClientSession<UIChunk, UIMessage> reader = site.join();
    Send<UIChunk> send = reader.view().sendText("Hi");
    get(first.handle(send.invocation()));
    get(send.result());
    get(second.handle(send.invocation()));
    site.assertAnswered(reader, sentence(WORDS));
  }

  @Test
  void shutdownEndsAnOpenRunAndClosesItsStream() {
    Agent agent = site.startAgent(turn -> text(words(WORDS), rest));
    ClientSession<UIChunk, UIMessage> reader = site.join();
    Send<UIChunk> send = reader.view().sendText("Hi");
    eventually(() -> assertThat(answer(reader)).isEqualTo(sentence(WORDS / 2)));
    agent.close();

    assertThat(get(send.result()).error()).hasMessageContaining("shut down");
    assertStreamCancelledWithItsText();
  }

  @Test
  void theRunOfAnAgentThatDiedIsEndedByAnother() {
    AblyChannels dying = site.closing(site.connect("agent").build());
    AgentSession<UIChunk, UIMessage> doomed =
        site.closing(AgentSession.open(dying.open(CHANNEL), VercelCodec.create()));
    ClientSession<UIChunk, UIMessage> reader =
        site.closing(
            ClientSession.open(
                site.closing(site.connect("user").build()).open(CHANNEL), VercelCodec.create()));
    Send<UIChunk> send = reader.view().sendText("Hi");
    doomed.handle(send.invocation(), turn -> text(words(WORDS), rest));
    eventually(() -> assertThat(answer(reader)).isEqualTo(sentence(WORDS / 2)));
    dying.close();

    AgentSession<UIChunk, UIMessage> heir = agentSession(SessionOptions.builder());
    assertThat(get(heir.endStaleRuns(Duration.ofHours(1)))).isEmpty();
    assertThat(get(heir.endStaleRuns(Duration.ZERO))).hasSize(1);
    assertThat(get(send.result()).status()).isEqualTo(RunStatus.ERROR);
    assertStreamCancelledWithItsText();
  }

  @Test
  void aStalledModelAndAMissingInputAreBothExplained() {
    Duration brief = Duration.ofSeconds(2);
    AgentSession<UIChunk, UIMessage> agent =
        agentSession(SessionOptions.builder().stallTimeout(brief).inputTimeout(brief));
    CompletableFuture<RunInfo> missing =
        agent.handle(new Invocation(CHANNEL, "never-sent"), turn -> text(words(1)));
    ClientSession<UIChunk, UIMessage> reader =
        site.closing(
            ClientSession.open(
                site.closing(site.connect("user").build()).open(CHANNEL), VercelCodec.create()));
    Send<UIChunk> send = reader.view().sendText("Hi");
    get(send.sent());
    agent.handle(send.invocation(), turn -> text(words(WORDS), rest));

    assertThat(get(send.result()).error()).hasMessageContaining("stallTimeout");
    assertThat(failureOf(missing).code()).isEqualTo(TransportException.NOT_FOUND);
    assertStreamCancelledWithItsText();
  }

  private AgentSession<UIChunk, UIMessage> agentSession(SessionOptions.Builder options) {
    AblyChannels channels = site.closing(site.connect("agent").build());
    return site.closing(
        AgentSession.open(channels.open(CHANNEL), VercelCodec.create(), options.build()));
  }

  private void assertStreamCancelledWithItsText() {
    assertThat(site.server.history(CHANNEL))
        .filteredOn(message -> WireNames.isStream(message.extras()))
        .singleElement()
        .satisfies(
            stream -> {
              assertThat(stream.extras().transport().get(WireNames.STATUS))
                  .isEqualTo(WireNames.CANCELLED);
              assertThat(stream.text()).isEqualTo(sentence(WORDS / 2));
            });
  }
}
