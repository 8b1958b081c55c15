package dev.aitransport.local;

import static dev.aitransport.local.AblyClients.append;
import static dev.aitransport.local.AblyClients.next;
import static dev.aitransport.local.AblyClients.post;
import static dev.aitransport.local.AblyClients.request;
import static dev.aitransport.local.AblyClients.subscribe;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.Channel;
import io.ably.lib.realtime.ConnectionEvent;
import io.ably.lib.rest.AblyRest;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.Message;
import io.ably.lib.types.MessageExtras;
import io.ably.lib.types.Param;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Ably's limits beyond message rates, as the plain ably-java meets them. */
class AccountLimitsTest {
  @RegisterExtension final AblyClients clients = new AblyClients();

  private LocalAblyServer start(ConnectionFaults faults) {
    return clients.start(LocalAblyServer.builder().connectionFaults(faults));
  }

  /** Returns the code that a new client fails with, or 0 once it has connected. */
  private int connect() throws Exception {
    AblyRealtime client = clients.realtime(options -> options.autoConnect = false);
    BlockingQueue<Integer> outcome = new LinkedBlockingQueue<>();
    client.connection.on(ConnectionEvent.connected, change -> outcome.add(0));
    client.connection.on(ConnectionEvent.failed, change -> outcome.add(change.reason.code));
    client.connect();
    return next(outcome);
  }

  private static Message message(String text, boolean ephemeral) {
    JsonObject extras = new JsonObject();
    extras.addProperty("ephemeral", ephemeral);
    return new Message("note", text, new MessageExtras(extras));
  }

  private static Message[] untilAttach(Channel channel) throws AblyException {
    return channel.history(new Param[] {new Param("untilAttach", "true")}).items();
  }

  private static void assertRefused(int code, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            AblyException.class, thrown -> assertThat(thrown.errorInfo.code).isEqualTo(code));
  }

  @Test
  void aConnectionOverTheLimitFails() throws Exception {
    start(ConnectionFaults.none().withConnectionLimit(2));

    assertThat(List.of(connect(), connect(), connect())).containsExactly(0, 0, 40111);
  }

  @Test
  void connectionsThatOpenTooFastFail() throws Exception {
    start(ConnectionFaults.none().withNewConnectionRate(1));
    List<Integer> codes = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      codes.add(connect());
    }

    assertThat(codes).startsWith(0).contains(80021);
  }

  @Test
  void onlyANewChannelCountsTowardsTheChannelRate() throws Exception {
    start(ConnectionFaults.none().withNewChannelRate(1));
    AblyRest rest = clients.rest(options -> options.useBinaryProtocol = false);
    List<Integer> codes = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      codes.add(request(rest, "POST", "chat" + i, "", "{}").errorCode);
      post(rest, "chat0", "again");
    }

    assertThat(codes).startsWith(0).contains(90021);
  }

  @Test
  void aBatchMayNotMixEphemeralAndLastingMessages() throws Exception {
    LocalAblyServer server = start(ConnectionFaults.none());
    AblyRest rest = clients.rest(options -> {});

    Message[] mixed = {message("a", true), message("b", false)};
    assertRefused(40000, () -> rest.channels.get("chat").publish(mixed));
    assertThat(server.history("chat")).isEmpty();
  }

  @Test
  void anAttachPointExpires() throws Exception {
    LocalAblyServer server = start(ConnectionFaults.none());
    AblyRealtime client = clients.realtime(options -> options.useBinaryProtocol = false);
    post(client, "chat", "a");
    Channel channel = client.channels.get("chat");
    subscribe(channel);
    assertThat(untilAttach(channel)).hasSize(1);

    server.setConnectionFaults(
        ConnectionFaults.none().withAttachPointLifetime(Duration.ofMillis(1)));
    Thread.sleep(5);
    assertRefused(90008, () -> untilAttach(channel));
    assertThat(channel.history(null).items()).hasSize(1);
  }

  @Test
  void anotherRegionRefusesTheAttachPointAndLacksTheNewestMessages() throws Exception {
    start(ConnectionFaults.none().withHistoryLag(Duration.ofHours(1)));
    AblyRealtime client = clients.realtime(options -> options.useBinaryProtocol = false);
    post(client, "chat", "a");
    Channel channel = client.channels.get("chat");
    subscribe(channel);

    assertRefused(40024, () -> untilAttach(channel));
    assertThat(channel.history(null).items()).isEmpty();
  }

  @Test
  void outsideTheRulesNamespacesMessagesHaveNoSerialAndCannotChange() throws Exception {
    LocalAblyServer server = clients.start(LocalAblyServer.builder().appendNamespaces("ai"));
    AblyRealtime client = clients.realtime(options -> options.useBinaryProtocol = false);
    BlockingQueue<Message> received = subscribe(client.channels.get("chat:1"));
    client.channels.get("chat:1").publish("note", "a");

    assertThat(next(received).serial).isNull();
    assertThat(append(client, "chat:1", server.history("chat:1").get(0).serial(), "b"))
        .isEqualTo(93002);
    assertThat(append(client, "ai:1", post(client, "ai:1", "a"), "b")).isZero();
  }

  @Test
  void aRepeatCanBeAnsweredWithoutItsSerial() throws Exception {
    start(ConnectionFaults.none().withBareRepeats(true));
    AblyRest rest = clients.rest(options -> options.useBinaryProtocol = false);
    List<Boolean> bare = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      JsonObject answer =
          request(rest, "POST", "chat", "", "{\"id\":\"one\"}").items()[0].getAsJsonObject();
      bare.add(answer.getAsJsonArray("serials").get(0).isJsonNull());
    }

    assertThat(bare).containsExactly(false, true);
  }
}
