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
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole runs while the account is short of connections or channels. */
@ParameterizedClass
@EnumSource(names = {"REST_JSON", "NATIVE_MSGPACK"})
class AccountLimitsTest {
  private static final int FREE_PLANS_CONNECTION_RATE = 42;

  private final Binding binding;
  private final Deployment site;

  AccountLimitsTest(Binding binding) {
    this.binding = binding;
    site = new Deployment(binding, LocalAblyServer.builder());
  }

  @AfterEach
  void close() throws Exception {
    site.close();
  }

  /** Has questions asked over one connection, and then gives them to a fresh agent all at once. */
  private void assertABurstCompletes(int runs, ConnectionFaults limits) {
    AblyChannels users = site.closing(site.connect("user").connectionRate(0).build());
    List<ClientSession<UIChunk, UIMessage>> readers =
        IntStream.range(0, runs)
            .mapToObj(
                n -> site.closing(ClientSession.open(users.open("ai:" + n), VercelCodec.create())))
            .toList();
    List<Send<UIChunk>> sends = readers.stream().map(one -> one.view().sendText("Hi")).toList();
    sends.forEach(send -> get(send.sent()));
    site.server.setConnectionFaults(limits);

    Agent agent = site.startAgent(turn -> text(List.of("to ", turn.sessionName())));
    List<CompletableFuture<RunInfo>> results =
        sends.stream().map(send -> agent.handle(send.invocation())).toList();
    for (int n = 0; n < runs; n++) {
      assertThat(get(results.get(n)).status()).isEqualTo(RunStatus.COMPLETE);
      get(sends.get(n).result());
      assertThat(answer(readers.get(n))).isEqualTo("to ai:" + n);
    }
  }

  @Test
  void twoHundredInvocationsOfAFreshAgentCompleteOnTheFreePlansConnectionRate() {
    assertABurstCompletes(
        200, ConnectionFaults.none().withNewConnectionRate(FREE_PLANS_CONNECTION_RATE));
  }

  @Test
  void channelsThatGetNoNewConnectionJoinTheOpenOnes() {
    assertABurstCompletes(40, ConnectionFaults.none().withNewConnectionRate(1));
    assertThat(site.server.stats().rateLimited()).isPositive();
  }

  @Test
  void atTheConnectionLimitChannelsShareWhatIsOpen() {
    assertABurstCompletes(12, ConnectionFaults.none().withConnectionLimit(2));
    assertThat(site.server.stats().connections()).isEqualTo(2);
  }

  @Test
  void withNoConnectionToBeHadTheLimitIsNamed() {
    get(site.join().attached());
    site.server.setConnectionFaults(ConnectionFaults.none().withConnectionLimit(1));
    Agent agent = site.startAgent(turn -> text(words(1)));

    TransportException failure = failureOf(agent.handle(new Invocation(CHANNEL, "event")));
    assertThat(failure.code()).isEqualTo(40111);
    assertThat(failure).hasMessageContaining("raise the account's limit");
  }

  @Test
  void theApplicationsOwnClientIsNotReplaced() throws Exception {
    get(site.join().attached());
    site.server.setConnectionFaults(ConnectionFaults.none().withConnectionLimit(1));
    AblyChannels channels =
        site.closing(
            binding
                .configure(AblyChannels.builder(site.ownClient("agent", options -> {})))
                .build());

    assertThat(failureOf(channels.open(CHANNEL).attach(new Inbox())).code()).isEqualTo(40111);
  }

  @Test
  void aRunWhoseReconnectIsRefusedCarriesOnOnceThereIsRoom() throws Exception {
    CompletableFuture<Void> rest = new CompletableFuture<>();
    site.startAgent(turn -> text(words(20), rest));
    ClientSession<UIChunk, UIMessage> reader = site.join();
    reader.view().sendText("Hi");
    eventually(() -> assertThat(answer(reader)).isEqualTo(sentence(10)));

    site.server.setConnectionFaults(
        ConnectionFaults.none().withFailedResume(true).withConnectionLimit(1));
    site.server.dropConnections();
    rest.complete(null);
    Thread.sleep(1000);
    site.server.setConnectionFaults(ConnectionFaults.none());
    site.assertAnswered(reader, sentence(20));
  }

  @Test
  void channelsThatAreRefusedAsTooManyAtOnceAreTriedAgain() {
    site.server.setConnectionFaults(ConnectionFaults.none().withNewChannelRate(10));
    site.startAgent(turn -> text(words(2)));
    List<CompletableFuture<RunInfo>> results =
        IntStream.range(0, 25)
            .mapToObj(n -> site.join("ai:" + n).view().sendText("Hi").result())
            .toList();

    assertThat(results)
        .allSatisfy(run -> assertThat(get(run).status()).isEqualTo(RunStatus.COMPLETE));
    assertThat(site.server.stats().rateLimited()).isPositive();
  }

  @ParameterizedTest
  @ValueSource(ints = {42920, 42924})
  void aFatalRateLimitFailsWithTheFixAndIsNotRetried(int code) {
    Inbox inbox = Inbox.of(site.closing(site.connect("agent").build()).open(CHANNEL));
    site.server.failConnections(new TransportException(code, "Far too many"));

    TransportException failure = get(inbox.failure);
    assertThat(failure.code()).isEqualTo(code);
    assertThat(failure.isRetryable()).isFalse();
    assertThat(failure).hasMessageContaining("Lower connectionRate");
  }
}
