package dev.aitransport.local;

import static dev.aitransport.local.AblyClients.append;
import static dev.aitransport.local.AblyClients.next;
import static dev.aitransport.local.AblyClients.post;
import static dev.aitransport.local.AblyClients.publish;
import static dev.aitransport.local.AblyClients.request;
import static dev.aitransport.local.AblyClients.subscribe;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.Channel;
import io.ably.lib.rest.AblyRest;
import io.ably.lib.types.ChannelOptions;
import io.ably.lib.types.Message;
import io.ably.lib.types.MessageAction;
import io.ably.lib.types.MessageExtras;
import io.ably.lib.types.PaginatedResult;
import io.ably.lib.types.Param;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MessagingTest {
  private static final String CHANNEL = "ai:a b/c+é?";

  @RegisterExtension final AblyClients clients = new AblyClients();
  private final LocalAblyServer server = clients.start(LocalAblyServer.builder());

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void everyKindOfDataCrossesBetweenTheFormats(boolean binary) throws Exception {
    BlockingQueue<Message> received =
        subscribe(clients.realtime(o -> o.useBinaryProtocol = !binary).channels.get(CHANNEL));
    Channel writer =
        clients
            .realtime(
                o -> {
                  o.useBinaryProtocol = binary;
                  o.clientId = "ann";
                })
            .channels
            .get(CHANNEL);
    JsonObject extras =
        JsonParser.parseString("{'ai':{'transport':{'role':'ü'}}}").getAsJsonObject();

    for (Object data : List.of("héllo 🌍", extras, new byte[] {0, -1})) {
      assertThat(publish(writer, new Message("note", data, new MessageExtras(extras)))).isZero();
      Message message = next(received);
      assertThat(message.data).isEqualTo(data);
      assertThat(message.extras.asJsonObject()).isEqualTo(extras);
      assertThat(message.clientId).isEqualTo("ann");
      assertThat(message.action).isEqualTo(MessageAction.MESSAGE_CREATE);
      assertThat(message.version.serial).isEqualTo(message.serial);
    }
    assertThat(server.history(CHANNEL).get(1).data().at("/ai/transport/role").asText())
        .isEqualTo("ü");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aMessageIsAppendedToUpdatedAndDeletedOverRest(boolean binary) throws Exception {
    BlockingQueue<Message> received =
        subscribe(clients.realtime(o -> o.useBinaryProtocol = binary).channels.get(CHANNEL));
    AblyRest rest = clients.rest(o -> o.useBinaryProtocol = binary);
    AblyRest json = clients.rest(o -> o.useBinaryProtocol = false);
    String serial = post(json, CHANNEL, "a");
    append(json, CHANNEL, serial, "b");
    append(json, CHANNEL, serial, "c");
    assertThat(rest.channels.get(CHANNEL).history(null).items()[0].data).isEqualTo("abc");
    request(json, "PATCH", CHANNEL, "/" + serial, "{\"action\":1,\"data\":\"z\"}");
    assertThat(rest.channels.get(CHANNEL).getMessage(serial).data).isEqualTo("z");
    request(json, "PATCH", CHANNEL, "/" + serial, "{\"action\":2}");

    for (String expected :
        List.of(
            "MESSAGE_CREATE a", "MESSAGE_UPDATE ab", "c", "MESSAGE_UPDATE z", "MESSAGE_DELETE z")) {
      Message message = next(received);
      // ably-java 1.5.0 has no name for the append action.
      assertThat((message.action + " " + message.data).replaceFirst("^(null|MESSAGE_APPEND) ", ""))
          .isEqualTo(expected);
      assertThat(message.name).isEqualTo("note");
    }
    ServerStats stats = server.stats();
    assertThat(
            List.of(
                stats.publishes(),
                stats.appends(),
                stats.updates(),
                stats.bytes(),
                stats.httpRequests()))
        .containsExactly(1L, 2L, 2L, 8L, 7L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void historyPagesUpToTheAttachPointOrForwards(boolean binary) throws Exception {
    AblyRealtime client = clients.realtime(o -> o.useBinaryProtocol = binary);
    io.ably.lib.rest.Channel rest =
        clients.rest(o -> o.useBinaryProtocol = binary).channels.get(CHANNEL);
    rest.publish(
        new Message[] {new Message("n", "1"), new Message("n", "2"), new Message("n", "3")});
    Channel channel = client.channels.get(CHANNEL);
    subscribe(channel);
    rest.publish("n", "4");

    assertThat(pages(channel, new Param("untilAttach", "true"))).containsExactly("32", "1");
    assertThat(pages(channel, new Param("direction", "forwards"))).containsExactly("12", "34");
    assertThat(pages(channel, new Param("end", "1"))).containsExactly("");
  }

  @Test
  void appendModeFullGivesWholeUpdates() throws Exception {
    AblyRealtime client = clients.realtime(o -> o.useBinaryProtocol = false);
    ChannelOptions options = new ChannelOptions();
    options.params = Map.of("appendMode", "full");
    BlockingQueue<Message> received = subscribe(client.channels.get("chat", options));
    String serial = post(client, "chat", "a");
    append(client, "chat", serial, "b");
    append(client, "chat", serial, "c");

    assertThat(List.of(next(received).data, next(received).data, next(received).data))
        .containsExactly("a", "ab", "abc");
  }

  @Test
  void aClientCanDoWithoutItsOwnMessages() throws Exception {
    Channel quiet = clients.realtime(o -> o.echoMessages = false).channels.get("chat");
    BlockingQueue<Message> received = subscribe(quiet);
    publish(quiet, new Message("n", "own"));
    clients.rest(o -> {}).channels.get("chat").publish("n", "other");

    assertThat(next(received).data).isEqualTo("other");
  }

  @Test
  void refusedWritesCarryAblysCodesAndStoreNothing() throws Exception {
    AblyRealtime client = clients.realtime(o -> o.useBinaryProtocol = false);
    String serial = post(client, "chat", "x".repeat(65_000));

    assertThat(append(client, "chat", serial, "x".repeat(1000))).isEqualTo(40009);
    assertThat(append(client, "chat", "unknown", "x")).isEqualTo(40400);
    assertThat(publish(client.channels.get("chat"), new Message("n", "x".repeat(70_000))))
        .isEqualTo(40009);
    assertThat(request(client, "POST", "chat", "", "{\"extras\":{\"mine\":1}}").errorCode)
        .isEqualTo(40032);
    assertThat(request(client, "POST", "chat", "", "{\"action\":\"5\"}").errorCode)
        .isEqualTo(40000);
    assertThat(
            request(client, "POST", "chat", "", "{\"data\":\"" + "x".repeat(2 << 20) + "\"}")
                .errorCode)
        .isEqualTo(40009);
    assertThat(server.history("chat")).extracting(m -> m.text().length()).containsExactly(65_000);
    server.dropMessages("chat");
    assertThat(server.history("chat")).isEmpty();
  }

  @Test
  void connectionsAndChannelsAreCountedWhileTheyLast() throws Exception {
    AblyRealtime client = clients.realtime(o -> {});
    subscribe(client.channels.get("a"));
    subscribe(client.channels.get("b"));
    AblyClients.Completion detached = new AblyClients.Completion();
    client.channels.get("b").detach(detached);
    assertThat(detached.code()).isZero();
    assertThat(server.stats().connections()).isOne();
    assertThat(server.stats().attachedChannels()).isOne();

    client.close();
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> server.stats().connections() + server.stats().attachedChannels() == 0);
  }

  private static List<String> pages(Channel channel, Param param) throws Exception {
    List<String> pages = new ArrayList<>();
    PaginatedResult<Message> page = channel.history(new Param[] {param, new Param("limit", "2")});
    for (; page != null; page = page.hasNext() ? page.next() : null) {
      pages.add(
          Stream.of(page.items())
              .map(message -> (String) message.data)
              .collect(Collectors.joining()));
    }
    return pages;
  }
}
