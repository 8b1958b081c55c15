package dev.aitransport.local.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.memory.VirtualScheduler;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimersTest {
  private static final String KEY = "key=a.b:c";
  private static final String ATTACH = "{'action':10,'channel':'c'}";
  private static final String PUBLISH = "{'action':15,'channel':'c','msgSerial':0,'messages':[{}]}";

  private final VirtualScheduler time = new VirtualScheduler();
  private final ServerState service = EmbeddedClient.service(time, "a.b:c");

  private EmbeddedClient connect(String query) {
    return new EmbeddedClient(service, BodyEncoding.JSON, query);
  }

  private static List<Integer> actions(List<JsonNode> frames) {
    return frames.stream().map(frame -> frame.path("action").asInt()).toList();
  }

  @Test
  void heartbeatsComeWithinThePromisedInterval() {
    EmbeddedClient client = connect(KEY);
    long promised = client.received().get(0).at("/connectionDetails/maxIdleInterval").asLong();
    for (int i = 0; i < 3; i++) {
      time.advance(Duration.ofMillis(promised));
      assertThat(actions(client.received())).containsOnly(Frames.HEARTBEAT);
    }
  }

  @Test
  void aClientIsAskedForANewTokenAndThenDisconnected() {
    JsonNode details =
        service.authenticator.issue(
            "a.b",
            EmbeddedClient.json("{'ttl':35000}"),
            new DefaultHttpHeaders(),
            new QueryParameters(Map.of("key", List.of("a.b:c"))));
    EmbeddedClient client = connect("access_token=" + details.path("token").asText());
    time.advance(Duration.ofSeconds(5));
    assertThat(actions(client.received())).containsExactly(Frames.CONNECTED, Frames.AUTH);

    time.advance(Duration.ofSeconds(30));
    assertThat(client.received())
        .last()
        .extracting(frame -> frame.at("/error/code").asInt())
        .isEqualTo(40142);
    assertThat(service.stats().connections()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"119, true", "121, false"})
  void aConnectionAndItsGapAreKeptForTwoMinutes(int secondsAway, boolean resumed) {
    EmbeddedClient first = connect(KEY);
    String key = first.received().get(0).at("/connectionDetails/connectionKey").asText();
    String point = first.send(ATTACH).get(0).path("channelSerial").asText();
    first.send(PUBLISH);
    first.drop();
    time.advance(Duration.ofSeconds(secondsAway));

    EmbeddedClient second = connect(KEY + "&resume=" + key);
    assertThat(second.received().get(0).has("error")).isEqualTo(!resumed);
    assertThat(second.send("{'action':10,'channel':'c','channelSerial':'" + point + "'}"))
        .hasSize(resumed ? 2 : 1);
    second.drop();
    time.advance(Duration.ofMinutes(5));
    assertThat(time.pendingTimers()).isZero();
  }

  @Test
  void aClientThatStopsReadingIsDisconnected() {
    EmbeddedClient stalled = connect(KEY);
    stalled.send(ATTACH);
    stalled.stopReading();

    assertThat(actions(connect(KEY).send(PUBLISH))).containsExactly(Frames.CONNECTED, Frames.ACK);
    assertThat(service.stats().connections()).isOne();
    assertThat(service.stats().attachedChannels()).isZero();
  }
}
