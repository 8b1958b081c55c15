package dev.aitransport.ably;

import static dev.aitransport.ably.Deployment.CHANNEL;
import static dev.aitransport.ably.Deployment.KEY;
import static dev.aitransport.ably.Deployment.answer;
import static dev.aitransport.ably.Replies.sentence;
import static dev.aitransport.ably.Replies.text;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.failureOf;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Send;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.ConnectionState;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Wrong keys, tokens and channel rules fail with their fix. */
@Execution(ExecutionMode.CONCURRENT)
@ParameterizedClass
@EnumSource(names = {"REST_JSON", "NATIVE_MSGPACK"})
class SetupMistakesTest {
  private static final AblyTokens TOKENS = AblyTokens.fromKey(KEY);

  private final Binding binding;
  private final Deployment site;

  SetupMistakesTest(Binding binding) {
    this.binding = binding;
    site = new Deployment(binding, LocalAblyServer.builder().key(KEY));
  }

  @AfterEach
  void close() throws Exception {
    site.close();
  }

  private AblyChannels.Builder withTokens(Supplier<String> tokens) {
    return binding.builder().local(site.server.uri()).tokenCallback(tokens);
  }

  private TransportException errorOfARun() {
    return get(site.join().view().sendText("Hi").result()).error();
  }

  @Test
  void disabledAppendsNameTheChannelRule() {
    site.server.setFaults(Faults.none().with(Fault.APPENDS_DISABLED));
    site.startAgent(turn -> text(words(10), new CompletableFuture<>()));
    TransportException error = errorOfARun();
    assertThat(error).hasMessageContaining("add a channel rule");
    assertThat(error.code()).isEqualTo(TransportException.APPENDS_DISABLED);
  }

  @Test
  void anAgentThatMayNotUpdateIsToldWhichCapabilityItLacks() {
    site.startAgent(
        withTokens(() -> TOKENS.issue(CHANNEL, "agent")),
        turn -> text(words(10), new CompletableFuture<>()));
    assertThat(errorOfARun()).hasMessageContaining("message-update-own");
  }

  @Test
  void aTokenForAnotherChannelIsRefused() {
    AblyChannels channels =
        site.closing(withTokens(() -> TOKENS.issue("ai:other", "user")).build());
    ClientSession<UIChunk, UIMessage> reader =
        site.closing(ClientSession.open(channels.open(CHANNEL), VercelCodec.create()));
    assertThat(failureOf(reader.view().sendText("Hi").sent())).hasMessageContaining("capability");
    assertThat(reader.view().messages()).isEmpty();
  }

  @Test
  void aBadKeyIsNamedButNotQuoted() {
    Agent agent =
        site.startAgent(site.connect("agent").key("app.name:wrong-secret"), turn -> text(words(1)));
    assertThat(failureOf(agent.handle(new Invocation(CHANNEL, "event"))))
        .hasMessageContaining("Check that the API key")
        .hasMessageNotContaining("wrong-secret");
  }

  /** Returns a callback for tokens that the server wants renewed as soon as it has them. */
  private Supplier<String> shortLivedTokens(List<Long> issuedAt) {
    site.server.setConnectionFaults(ConnectionFaults.none().withEarlyRenewal(true));
    AblyTokens brief = TOKENS.withLifetime(Duration.ofSeconds(20));
    return () -> {
      issuedAt.add(System.nanoTime());
      return brief.issue(CHANNEL, "user");
    };
  }

  private static void assertSpacedOut(List<Long> issuedAt) {
    eventually(() -> assertThat(issuedAt).hasSizeGreaterThan(3));
    assertThat(Duration.ofNanos(issuedAt.get(3) - issuedAt.get(0)))
        .isGreaterThan(Duration.ofSeconds(1));
  }

  @Test
  void aShortLivedTokenIsNotRenewedWithoutPause() {
    List<Long> issuedAt = new CopyOnWriteArrayList<>();
    Channel channel = site.closing(withTokens(shortLivedTokens(issuedAt)).build()).open(CHANNEL);
    Inbox inbox = Inbox.of(channel);

    assertSpacedOut(issuedAt);
    Inbox.say(channel, "still here");
    inbox.awaitTexts("still here");
  }

  @Test
  void theApplicationsOwnClientPausesTooAndStaysClosed() throws Exception {
    List<Long> issuedAt = new CopyOnWriteArrayList<>();
    Supplier<String> tokens = shortLivedTokens(issuedAt);
    AblyRealtime client =
        site.ownClient(
            "user",
            options -> {
              options.key = null;
              options.autoConnect = false;
              options.authCallback = params -> tokens.get();
            });
    Channel channel =
        site.closing(binding.configure(AblyChannels.builder(client)).build()).open(CHANNEL);
    Inbox inbox = Inbox.of(channel);

    assertSpacedOut(issuedAt);

    // The next renewal is 2 s away, and has been asked for once a write has come back.
    Inbox.say(channel, "last");
    inbox.awaitTexts("last");
    client.close();
    eventually(() -> assertThat(client.connection.state).isEqualTo(ConnectionState.closed));
    await()
        .during(Duration.ofSeconds(3))
        .atMost(Waits.PATIENCE)
        .until(() -> client.connection.state == ConnectionState.closed);
  }

  @Test
  void aTokenThatExpiresInMidAnswerIsRenewed() {
    AtomicInteger issued = new AtomicInteger();
    AblyChannels channels =
        site.closing(
            withTokens(
                    () ->
                        TOKENS
                            .withLifetime(
                                Duration.ofSeconds(issued.incrementAndGet() == 1 ? 3 : 600))
                            .issue(CHANNEL, "user"))
                .build());
    CompletableFuture<Void> rest = new CompletableFuture<>();
    Agent agent = site.startAgent(turn -> text(words(20), rest));
    ClientSession<UIChunk, UIMessage> reader =
        site.closing(ClientSession.open(channels.open(CHANNEL), VercelCodec.create()));
    Send<UIChunk> send = reader.view().sendText("Hi");
    agent.handle(send.invocation());
    eventually(() -> assertThat(answer(reader)).isEqualTo(sentence(10)));
    eventually(() -> assertThat(issued).hasValueGreaterThan(1));
    rest.complete(null);

    site.assertAnswered(reader, sentence(20));
    get(reader.view().sendText("And again").sent());
  }
}
