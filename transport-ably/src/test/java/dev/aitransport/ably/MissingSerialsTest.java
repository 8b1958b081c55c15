package dev.aitransport.ably;

import static dev.aitransport.ably.Deployment.CHANNEL;
import static dev.aitransport.ably.Inbox.say;
import static dev.aitransport.ably.Replies.sentence;
import static dev.aitransport.ably.Replies.text;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.failureOf;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.session.ClientSession;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A message without a serial: a namespace without the append rule, or only a repeat. */
@Execution(ExecutionMode.CONCURRENT)
@ParameterizedClass
@EnumSource(names = {"REST_JSON", "NATIVE_MSGPACK"})
class MissingSerialsTest {
  private static final Extras OURS =
      Extras.of(Headers.EMPTY.with(WireNames.RUN_ID, "r"), Headers.EMPTY);

  private final Deployment site;
  private final AblyChannels channels;

  MissingSerialsTest(Binding binding) {
    site = new Deployment(binding, LocalAblyServer.builder().appendNamespaces("ai"));
    channels = site.closing(site.connect("agent").build());
  }

  @AfterEach
  void close() throws Exception {
    site.close();
  }

  private static CompletableFuture<List<String>> publishOurs(Channel channel) {
    return channel.publish(
        List.of(new OutgoingMessage("id:0", WireNames.OUTPUT, TextNode.valueOf("a"), OURS)));
  }

  private static void assertNamesTheRule(TransportException failure) {
    assertThat(failure.code()).isEqualTo(TransportException.APPENDS_DISABLED);
    assertThat(failure).hasMessageContaining("add a channel rule");
  }

  @Test
  void aSendFailsWithTheRuleThoughNoAgentAnswers() {
    ClientSession<UIChunk, UIMessage> client =
        site.closing(ClientSession.open(channels.open("chat:1"), VercelCodec.create()));

    assertNamesTheRule(failureOf(client.view().sendText("Hi").result()));
  }

  @Test
  void aWriterThatDoesNotListenIsToldToo() {
    assertNamesTheRule(failureOf(publishOurs(channels.open("chat:1"))));
  }

  @Test
  void aReaderIsToldByAMessageWithoutASerial() {
    Inbox inbox = Inbox.of(channels.open("chat:1"));
    publishOurs(site.closing(site.connect("user").build()).open("chat:1"));

    assertNamesTheRule(get(inbox.failure));
  }

  @Test
  void otherMessagesNeedNoSerial() {
    assertThat(say(channels.open("chat:1"), "a")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRepeatThatComesBackWithoutItsSerialGetsIt(boolean listening) {
    site.server.setConnectionFaults(ConnectionFaults.none().withBareRepeats(true));
    Channel channel = channels.open(CHANNEL);
    if (listening) {
      Inbox.of(channel);
      site.server.setFaults(Faults.none().with(Fault.FAIL_HISTORY));
    }
    get(publishOurs(channel));

    assertThat(get(publishOurs(channel)))
        .containsExactly(site.server.history(CHANNEL).get(0).serial());
  }

  @Test
  void aRunCompletesThoughItsPublishesAreResentAndComeBackBare() {
    site.server.setConnectionFaults(ConnectionFaults.none().withBareRepeats(true));
    site.server.setFaults(Faults.seeded(5).with(Fault.FAIL_AFTER_APPLY, 0.5));
    site.startAgent(turn -> text(words(10)));
    ClientSession<UIChunk, UIMessage> reader = site.join();
    reader.view().sendText("Hi");

    site.assertAnswered(reader, sentence(10));
  }

  @Test
  void aRepeatIsNotTakenForConflatedWhileHistoryIsDownOrBehind() {
    ConnectionFaults bare = ConnectionFaults.none().withBareRepeats(true);
    site.server.setConnectionFaults(bare.withHistoryLag(Duration.ofSeconds(1)));
    Channel channel = channels.open(CHANNEL);
    List<String> serials = get(publishOurs(channel));
    assertThat(get(publishOurs(channel))).isEqualTo(serials);

    site.server.setFaults(Faults.none().with(Fault.FAIL_HISTORY));
    assertThat(failureOf(publishOurs(channel)).isRetryable()).isTrue();
  }
}
