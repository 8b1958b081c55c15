package dev.aitransport.local;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.spi.WireMessage;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ProtocolTest {
  private static final String ATTACH = "{'action':10,'channel':'chat'}";

  @RegisterExtension final AblyClients clients = new AblyClients();
  private final LocalAblyServer server = clients.start(LocalAblyServer.builder());

  private RawClient connect(String query) throws Exception {
    RawClient client = clients.raw("key=a.b:c&" + query);
    client.expect(4);
    return client;
  }

  @Test
  void fromProtocolFiveAnAckCarriesSerials() throws Exception {
    assertThat(connect("v=4").message(0, "{}").expect(1).has("res")).isFalse();
    RawClient client = connect("v=5");
    String serial =
        client.message(0, "{'data':'a','version':{}}").expect(1).at("/res/0/serials/0").asText();
    JsonNode ack = client.message(1, "{'action':5,'data':'b','serial':'" + serial + "'}").expect(1);

    WireMessage stored = server.history("chat").get(1);
    assertThat(stored.text()).isEqualTo("ab");
    assertThat(ack.at("/res/0/serials/0").asText()).isEqualTo(stored.version().serial());
  }

  @Test
  void aGapIsReplayedUntilItIsTooOld() throws Exception {
    String point = connect("").send(ATTACH).expect(11).path("channelSerial").asText();
    String resume = "{'action':10,'channel':'chat','channelSerial':'" + point + "'}";
    RawClient writer = connect("");
    String serial = writer.message(0, "{'data':'a'}").expect(1).at("/res/0/serials/0").asText();
    writer.message(1, "{'action':5,'data':'b','serial':'" + serial + "'}").expect(1);
    writer.message(2, "{'action':5,'data':'c','serial':'" + serial + "'}").expect(1);

    RawClient reader = connect("");
    assertThat(reader.send(resume).expect(11).path("flags").asInt() & 4).isEqualTo(4);
    for (String data : List.of("a", "ab", "c")) {
      assertThat(reader.expect(15).at("/messages/0/data").asText()).isEqualTo(data);
    }
    writer.message(3, "{},".repeat(1000) + "{}").expect(1);
    JsonNode attached = connect("").send(resume).expect(11);
    assertThat(attached.path("flags").asInt() & 4).isZero();
    assertThat(attached.at("/error/code").asInt()).isEqualTo(90003);
  }

  @Test
  void answersKeepTheirOrderUnderJitterAndSilence() throws Exception {
    RawClient client = connect("");
    server.setFaults(Faults.none().with(Fault.NO_ANSWER));
    client.message(0, "{}").send("{'action':0,'id':'ping'}").expect(0);
    server.setFaults(Faults.none().withJitter(Duration.ofMillis(20)));
    IntStream.rangeClosed(1, 20).forEach(i -> client.message(i, "{}"));

    assertThat(client.expectError(2)).isEqualTo(50003);
    for (int i = 1; i <= 20; i++) {
      assertThat(client.expect(1).path("msgSerial").asInt()).isEqualTo(i);
    }
  }

  @Test
  void whatTheServerLacksIsRefusedRatherThanIgnored() throws Exception {
    RawClient client = connect("");
    assertThat(client.send("{'action':14,'channel':'chat','msgSerial':0}").expectError(2))
        .isEqualTo(40000);
    assertThat(client.send("{'action':10,'channel':'chat','params':{'rewind':'1'}}").expectError(9))
        .isEqualTo(40000);
    assertThat(client.send("{'action':10,'channel':'[meta]log'}").expectError(9)).isEqualTo(40010);
    client.send(ATTACH).expect(11);
  }

  @Test
  void aBadFrameEndsOnlyItsOwnConnection() throws Exception {
    RawClient bystander = connect("");
    assertThat(connect("").send("{'action':").expectError(9)).isEqualTo(40000);
    assertThat(connect("").send("{'action':99}").expectError(9)).isEqualTo(40000);
    assertThat(connect("").send("[".repeat(100_000)).expectError(9)).isEqualTo(40000);
    assertThat(connect("").message(0, "{'data':'" + "x".repeat(2 << 20) + "'}").expectError(9))
        .isEqualTo(40009);

    bystander.message(0, "{}").expect(1);
    assertThat(server.stats().connections()).isOne();
  }
}
