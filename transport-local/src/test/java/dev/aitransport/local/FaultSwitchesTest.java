package dev.aitransport.local;

import static dev.aitransport.local.AblyClients.append;
import static dev.aitransport.local.AblyClients.attach;
import static dev.aitransport.local.AblyClients.next;
import static dev.aitransport.local.AblyClients.post;
import static dev.aitransport.local.AblyClients.publish;
import static dev.aitransport.local.AblyClients.subscribe;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.spi.WireMessage;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.Channel;
import io.ably.lib.realtime.ChannelState;
import io.ably.lib.rest.AblyRest;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.Message;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultSwitchesTest {
  @RegisterExtension final AblyClients clients = new AblyClients();

  @ParameterizedTest
  @CsvSource({
    "REFUSE_APPEND, 42910, a, 1",
    "APPENDS_DISABLED, 93002, a, 1",
    "SERVER_ERROR, 50300, a, 1",
    "FAIL_AFTER_APPLY, 50000, ab, 0",
    "REPEAT_APPEND, 0, abb, 0"
  })
  void channelFaultsReachRestClients(Fault fault, int code, String stored, int refused)
      throws Exception {
    LocalAblyServer server = clients.start(LocalAblyServer.builder());
    AblyRest rest = clients.rest(o -> o.useBinaryProtocol = false);
    String serial = post(rest, "chat", "a");
    server.setFaults(Faults.none().with(fault));

    int seen;
    try {
      seen = append(rest, "chat", serial, "b");
    } catch (AblyException serverError) {
      seen = serverError.errorInfo.code;
    }
    assertThat(seen).isEqualTo(code);
    assertThat(server.history("chat").get(0).text()).isEqualTo(stored);
    assertThat(server.stats().refusedAppends()).isEqualTo(refused);
  }

  @Test
  void anUnansweredRestWriteTimesOut() throws Exception {
    clients.start(LocalAblyServer.builder().faults(Faults.none().with(Fault.NO_ANSWER)));
    AblyRest rest = clients.rest(o -> o.httpRequestTimeout = 200);

    assertThatThrownBy(() -> rest.channels.get("chat").publish("n", "x"))
        .hasMessageMatching("(?s).*time(out|d out).*");
  }

  @Test
  void aDroppedSocketResumesWithNothingLostOrRepeated() throws Exception {
    LocalAblyServer server = clients.start(LocalAblyServer.builder());
    AblyRealtime client = clients.realtime(o -> {});
    Channel channel = client.channels.get("chat");
    BlockingQueue<Message> received = subscribe(channel);
    BlockingQueue<Boolean> resumed = attachments(channel);
    String id = client.connection.id;

    server.setConnectionFaults(ConnectionFaults.none().withDropAfterApply(1));
    assertThat(publish(channel, new Message("n", "applied, then resent"))).isZero();
    assertThat(next(resumed)).isTrue();
    server.setConnectionFaults(ConnectionFaults.none());
    server.dropConnections();
    clients.rest(o -> {}).channels.get("chat").publish("n", "meanwhile");

    assertThat(next(resumed)).isTrue();
    assertThat(List.of(next(received).data, next(received).data))
        .containsExactly("applied, then resent", "meanwhile");
    assertThat(server.history("chat")).hasSize(2);
    assertThat(client.connection.id).isEqualTo(id);
  }

  @Test
  void underMixedFaultsExactlyTheAcknowledgedWritesAreStored() throws Exception {
    LocalAblyServer.Builder settings =
        LocalAblyServer.builder()
            .key("app.name:secret")
            .faults(Faults.seeded(7).with(Fault.REFUSE_WRITE, 0.2))
            .connectionFaults(ConnectionFaults.none().withDropAfterApply(0.1));
    LocalAblyServer server = clients.start(settings);
    Channel channel = clients.realtime(o -> {}).channels.get("chat");
    List<String> acknowledged = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      if (publish(channel, new Message("n", "m" + i)) == 0) {
        acknowledged.add("m" + i);
      }
    }

    assertThat(acknowledged).hasSizeBetween(20, 39);
    assertThat(server.history("chat")).extracting(WireMessage::text).isEqualTo(acknowledged);
  }

  @Test
  void aDroppedRestSocketLeavesTheWriteApplied() throws Exception {
    LocalAblyServer server =
        clients.start(
            LocalAblyServer.builder()
                .connectionFaults(ConnectionFaults.none().withDropAfterApply(1)));
    AblyRest rest = clients.rest(o -> {});

    assertThatThrownBy(() -> rest.channels.get("chat").publish("n", "x"))
        .isInstanceOf(AblyException.class);
    assertThat(server.history("chat")).hasSize(1);
  }

  @Test
  void aFailedResumeAndAGapAreBothReported() throws Exception {
    LocalAblyServer server =
        clients.start(
            LocalAblyServer.builder()
                .connectionFaults(ConnectionFaults.none().withFailedResume(true)));
    AblyRealtime client = clients.realtime(o -> {});
    Channel channel = client.channels.get("chat");
    subscribe(channel);
    BlockingQueue<Boolean> resumed = attachments(channel);
    String id = client.connection.id;

    server.dropConnections();
    assertThat(next(resumed)).isFalse();
    assertThat(client.connection.id).isNotEqualTo(id);
    server.forceDiscontinuity("chat");
    assertThat(next(resumed)).isFalse();
  }

  @Test
  void ablysLimitsAreEnforcedOnRequest() throws Exception {
    LocalAblyServer server = clients.start(LocalAblyServer.builder().enforceLimits());
    AblyRealtime client = clients.realtime(o -> {});
    for (int i = 0; i < 200; i++) {
      client.channels.get("c" + i).attach();
    }
    await().atMost(Duration.ofMinutes(1)).until(() -> server.stats().attachedChannels() == 200);
    assertThat(attach(client.channels.get("one more"))).isEqualTo(90010);

    // A batch of 5,000 passes once and then uses up the budget for 100 seconds.
    Message[] batch = Stream.generate(Message::new).limit(5000).toArray(Message[]::new);
    AblyClients.Completion first = new AblyClients.Completion();
    client.channels.get("c0").publish(batch, first);
    assertThat(first.code()).isZero();
    assertThat(publish(client.channels.get("c1"), new Message())).isEqualTo(42911);
    AblyRealtime other = clients.realtime(o -> {});
    assertThat(publish(other.channels.get("c0"), new Message())).isEqualTo(42913);
    assertThat(publish(other.channels.get("c1"), new Message())).isZero();
    assertThat(server.stats().rateLimited()).isEqualTo(2);
  }

  /** Returns whether each later attachment of the channel kept its continuity. */
  private static BlockingQueue<Boolean> attachments(Channel channel) {
    BlockingQueue<Boolean> resumed = new LinkedBlockingQueue<>();
    // The first attachment's event may still be on its way; it is the only one without an error
    // that is not resumed.
    channel.on(
        change -> {
          if (change.current == ChannelState.attached
              && (change.resumed || change.reason != null)) {
            resumed.add(change.resumed);
          }
        });
    return resumed;
  }
}
