package dev.aitransport.local.internal;

import static dev.aitransport.local.internal.EmbeddedClient.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.memory.VirtualScheduler;
import dev.aitransport.memory.internal.StoredChannel;
import dev.aitransport.spi.TransportException;
import io.netty.buffer.ByteBufUtil;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Damaged frames through the real handler: each is answered in the protocol, never by a crash. */
class FrameMutationTest {
  private static final List<String> FRAMES =
      List.of(
          "{'action':15,'channel':'c','msgSerial':1,'messages':[{'id':'b:0','name':'n','data':'AAE=','encoding':'base64','clientId':'a'},{'id':'b:1','clientId':'a','data':{'k':[1.5,null]},'extras':{'headers':{'h':true},'ai':{'codec':{'k':'v'}}}}]}",
          "{'action':15,'channel':'c','msgSerial':1,'messages':[{'action':5,'serial':'SERIAL','data':'x'}]}",
          "{'action':10,'channel':'c','flags':262144,'channelSerial':'SERIAL','params':{'appendMode':'full'}}",
          "{'action':12,'channel':'c'}",
          "{'action':17,'auth':{'accessToken':'e30.e30.x'}}",
          "{'action':0,'id':'ping'}");
  private static final List<String> ODD_VALUES =
      List.of(
          "null",
          "-1",
          "1e400",
          "99999999999999999999",
          "true",
          "''",
          "'\\ud800'",
          "[]",
          "[null]",
          "{}",
          "{'action':2}");

  @Property(tries = 3000, seed = "7")
  void aDamagedFrameIsAnsweredAndTheSocketStaysUsableOrIsToldWhy(
      @ForAll long seed, @ForAll BodyEncoding format) {
    Random random = new Random(seed);
    ServerState service = EmbeddedClient.service(new VirtualScheduler(), null);
    EmbeddedClient client = new EmbeddedClient(service, format, "key=a:b");
    client.send("{'action':10,'channel':'c'}");
    client.send("{'action':15,'channel':'c','msgSerial':0,'messages':[{'data':''}]}");
    String serial = service.store().with("c", StoredChannel::everything).get(0).message().serial();

    JsonNode frame = json(FRAMES.get(random.nextInt(FRAMES.size())).replace("SERIAL", serial));
    byte[] damaged =
        random.nextBoolean()
            ? damage(format.write(frame), random)
            : format.write(distort(frame, random));
    List<JsonNode> answers = client.send(damaged);

    assertThat(answers)
        .isNotEmpty()
        .allSatisfy(answer -> assertThat(answer.at("/error/code").asInt() / 10000).isNotEqualTo(5));
    JsonNode last = answers.get(answers.size() - 1);
    boolean ended =
        last.path("action").asInt() == Frames.CLOSED
            || (last.path("action").asInt() == Frames.ERROR && !last.has("channel"));
    assertThat(client.send("{'action':0}")).hasSize(ended ? 0 : 1);
    client.drop();
    assertThat(service.stats().connections() + service.stats().attachedChannels()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "db7fffffff",
        "c67fffffff",
        "dd7fffffff",
        "df7fffffff",
        "c97fffffff00",
        "dbffffffff",
        "cfffffffffffffffff",
        "c1",
        "8101c0",
        "c0c0",
        ""
      })
  void msgpackThatClaimsMoreThanItHoldsIsRefused(String hex) {
    assertThatThrownBy(() -> BodyEncoding.MSGPACK.read(ByteBufUtil.decodeHexDump(hex)))
        .isInstanceOf(TransportException.class);
  }

  @Test
  void nestingIsBoundedInBothFormats() {
    for (BodyEncoding format : BodyEncoding.values()) {
      JsonNode deepest = json("[".repeat(100) + "]".repeat(100));
      assertThat(format.read(format.write(deepest))).isEqualTo(deepest);
      byte[] deeper = format.write(JsonNodeFactory.instance.arrayNode().add(deepest));
      assertThatThrownBy(() -> format.read(deeper)).hasMessageContaining("nested");
    }
  }

  private static byte[] damage(byte[] bytes, Random random) {
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
    }
    return random.nextInt(4) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length + 8)) : bytes;
  }

  private static JsonNode distort(JsonNode node, Random random) {
    if (random.nextInt(10) == 0) {
      return json(ODD_VALUES.get(random.nextInt(ODD_VALUES.size())));
    }
    if (node instanceof ObjectNode object) {
      object.properties().forEach(member -> member.setValue(distort(member.getValue(), random)));
    } else if (node instanceof ArrayNode array) {
      IntStream.range(0, array.size()).forEach(i -> array.set(i, distort(array.get(i), random)));
    }
    return node;
  }
}
