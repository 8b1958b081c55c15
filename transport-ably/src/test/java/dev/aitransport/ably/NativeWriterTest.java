package dev.aitransport.ably;

import static dev.aitransport.ably.Deployment.CHANNEL;
import static dev.aitransport.ably.Inbox.say;
import static dev.aitransport.ably.Replies.sentence;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.failureOf;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.Faults;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Json;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.ConnectionEvent;
import io.ably.lib.realtime.ConnectionState;
import io.ably.lib.realtime.ConnectionStateListener.ConnectionStateChange;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ProtocolMessage;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The native writer against ably-java's own queueing. Most tests write to the channel directly, as
 * a session would repair what they look for.
 */
@Execution(ExecutionMode.CONCURRENT)
@ParameterizedClass
@EnumSource(names = {"NATIVE_JSON", "NATIVE_MSGPACK"})
class NativeWriterTest {
  private final Binding binding;
  private final Deployment site;

  NativeWriterTest(Binding binding) {
    this.binding = binding;
    site = new Deployment(binding, LocalAblyServer.builder().latency(Duration.ofMillis(10)));
  }

  @AfterEach
  void close() throws Exception {
    site.close();
  }

  private Channel open(boolean ownClient) throws AblyException {
    AblyChannels.Builder settings =
        ownClient
            ? binding.configure(AblyChannels.builder(site.ownClient("agent", options -> {})))
            : site.connect("agent");
    return site.closing(settings.build()).open(CHANNEL);
  }

  private String stored() {
    return site.server.history(CHANNEL).get(0).text();
  }

  /** Whatever ably-java had kept for the reconnect goes before a write that succeeds. */
  private static void awaitReconnect(Channel channel) {
    eventually(
        () ->
            assertThat(channel.publish(List.of(Inbox.text("later"))))
                .succeedsWithin(Waits.PATIENCE));
  }

  /** Appends, and does something while the acknowledgement is on its way. */
  private CompletableFuture<Void> appendDuring(
      Channel channel, String serial, String text, Runnable event) {
    String before = stored();
    CompletableFuture<Void> sent = channel.append(serial, Inbox.text(text));
    eventually(() -> assertThat(sent.isDone() || !stored().equals(before)).isTrue());
    event.run();
    return sent;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void renewalsLoseNoWriteAndLeaveNoneForTheNextReconnect(boolean ownClient) throws Exception {
    Channel channel = open(ownClient);
    String serial = say(channel, "");
    site.server.setFaults(Faults.seeded(1).withJitter(Duration.ofMillis(40)));
    for (String word : words(10)) {
      get(appendDuring(channel, serial, word, site.server::renewConnections));
    }
    assertThat(stored()).isEqualTo(sentence(10));

    site.server.dropConnections();
    awaitReconnect(channel);
    assertThat(stored()).isEqualTo(sentence(10));
  }

  @Test
  void theApplicationsOwnListenerAndWritesGoOnThroughARenewal() throws Exception {
    List<ProtocolMessage.Action> heard = new CopyOnWriteArrayList<>();
    AblyRealtime client =
        site.ownClient(
            "agent",
            options ->
                options.protocolListener =
                    new FrameHooks(() -> {}, frame -> heard.add(frame.action)));
    say(site.closing(binding.configure(AblyChannels.builder(client)).build()).open("ai:other"), "");
    AtomicInteger updates = new AtomicInteger();
    client.connection.on(ConnectionEvent.update, change -> updates.incrementAndGet());

    for (String word : words(5)) {
      client.channels.get(CHANNEL).publish("note", word);
      site.server.renewConnections();
    }
    eventually(
        () -> {
          assertThat(site.server.history(CHANNEL))
              .extracting(WireMessage::text)
              .isEqualTo(words(5));
          assertThat(heard).filteredOn(ProtocolMessage.Action.connected::equals).hasSize(6);
          assertThat(updates).hasValue(5);
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAppendIsNotSentAgainAfterAFailedResume(boolean ownClient) throws Exception {
    Channel channel = open(ownClient);
    String serial = say(channel, "a");
    ConnectionFaults failedResume = ConnectionFaults.none().withFailedResume(true);
    site.server.setConnectionFaults(failedResume.withDropAfterApply(1).withOutage(true));
    CompletableFuture<Void> sent = channel.append(serial, Inbox.text("b"));
    eventually(() -> assertThat(site.server.stats().connections()).isZero());
    site.server.setConnectionFaults(failedResume);

    assertThat(failureOf(sent)).hasMessageContaining("may or may not have been applied");
    say(channel, "later");
    assertThat(Inbox.historyTexts(channel)).containsExactly("ab", "later");
  }

  @Test
  void anAppendIsAppliedOnceAfterAResumeThatWorks() throws Exception {
    Channel channel = open(false);
    String serial = say(channel, "a");
    site.server.setConnectionFaults(ConnectionFaults.none().withDropAfterApply(1));

    get(channel.append(serial, Inbox.text("b")));
    assertThat(stored()).isEqualTo("ab");
  }

  @Test
  void aResentAppendThatIsNeverAnsweredDoesNotWaitOutTheTimeout() throws Exception {
    Channel channel = open(false);
    String serial = say(channel, "a");
    site.server.setConnectionFaults(
        ConnectionFaults.none().withDropAfterApply(1).withUnansweredRepeats(true));

    assertThat(failureOf(channel.append(serial, Inbox.text("b"))))
        .hasMessageContaining("may or may not have been applied");
    assertThat(stored()).isEqualTo("ab");
  }

  @Test
  void aSocketThatClosesRightAfterConnectingIsOpenedAgain() throws Exception {
    CompletableFuture<Void> connected = new CompletableFuture<>();
    CompletableFuture<AblyRealtime> client = new CompletableFuture<>();
    AtomicBoolean first = new AtomicBoolean(true);
    // This holds the thread on which ably-java would take in the CONNECTED.
    Runnable dropOnce =
        () -> {
          if (first.getAndSet(false)) {
            get(connected);
            site.server.dropConnections();
            eventually(
                () ->
                    assertThat(get(client).connection.connectionManager.getConnectionState().state)
                        .isEqualTo(ConnectionState.disconnected));
          }
        };
    client.complete(
        site.ownClient(
            "agent",
            options -> {
              options.autoConnect = false;
              options.protocolListener =
                  new FrameHooks(dropOnce, frame -> connected.complete(null));
            }));
    Channel channel =
        site.closing(binding.configure(AblyChannels.builder(get(client))).build()).open(CHANNEL);

    awaitReconnect(channel);
    assertThat(stored()).isEqualTo("later");
  }

  @Test
  void aClientThatConnectedWithoutSayingSoIsConnectedAgain() throws Exception {
    AblyRealtime client = site.ownClient("agent", options -> {});
    Channel channel =
        site.closing(binding.configure(AblyChannels.builder(client)).build()).open(CHANNEL);
    say(channel, "first");
    // This is how ably-java 1.8 is left when a channel is released as it connects.
    client.connection.onConnectionStateChange(
        new ConnectionStateChange(
            ConnectionState.disconnected, ConnectionState.connecting, 0, null));

    awaitReconnect(channel);
    assertThat(client.connection.state).isEqualTo(ConnectionState.connected);
  }

  @Test
  void aWriteThatTimedOutDoesNotLandAfterTheOutage() throws Exception {
    Channel channel =
        site.closing(site.connect("agent").timeout(Duration.ofSeconds(2)).build()).open(CHANNEL);
    String serial = say(channel, "a");
    site.server.setConnectionFaults(
        ConnectionFaults.none().withDropAfterApply(1).withOutage(true).withFailedResume(true));
    assertThat(failureOf(channel.update(serial, Inbox.text("old"))).code())
        .isEqualTo(TransportException.TIMEOUT);
    site.server.setConnectionFaults(ConnectionFaults.none().withFailedResume(true));

    awaitReconnect(channel);
    assertThat(site.server.stats().updates()).isOne();
  }

  @Test
  void valuesInExtrasKeepTheirTypes() throws Exception {
    Channel channel = open(false);
    List<String> extras =
        List.of(
            "{\"headers\":{\"count\":3,\"big\":9007199254740993,\"part\":1.5,\"on\":true}}",
            "{\"headers\":{\"none\":null}}");
    for (String json : extras) {
      Extras given = Extras.fromJson(Json.MAPPER.readTree(json));
      get(channel.publish(List.of(new OutgoingMessage("note", TextNode.valueOf("a"), given))));
    }

    assertThat(site.server.history(CHANNEL))
        .extracting(message -> message.extras().toString())
        .isEqualTo(extras);
  }
}
