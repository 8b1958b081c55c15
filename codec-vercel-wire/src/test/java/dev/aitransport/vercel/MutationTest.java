package dev.aitransport.vercel;

import static dev.aitransport.vercel.TestWire.CODEC;
import static dev.aitransport.vercel.TestWire.JSON;
import static dev.aitransport.vercel.TestWire.chunks;
import static dev.aitransport.vercel.TestWire.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Decoded;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Damages real traffic at random, and folds it without the accumulator's safety net. */
class MutationTest {
  private static final List<WireMessage> TRAFFIC = traffic();
  private static final List<JsonNode> VALUES =
      Stream.of(
              "null",
              "7",
              "true",
              "''",
              "'{'",
              "[]",
              "{}",
              "[null]",
              "{'type':'tool-'}",
              "{'type':7}",
              "'system'",
              nested(150),
              nested(199),
              nested(990))
          .map(TestWire::json)
          .toList();
  private static final List<String> TEXTS =
      List.of(
          "",
          "true",
          "null",
          "{",
          "[1]",
          "c1",
          "c2",
          "m",
          "data-",
          "\ud83d",
          nested(500),
          nested(5000));

  @Property(tries = 300, seed = "1")
  void damagedTrafficFoldsToMessagesThatSurviveJson(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    Decoder<UIInput, UIChunk> decoder = CODEC.createDecoder();
    UIProjection run = CODEC.init();
    for (WireMessage original : TRAFFIC) {
      WireMessage message = random.nextInt(3) == 0 ? damage(original, random) : original;
      String id = message.extras().transport().getOrDefault("codec-message-id", "");
      Decoded<UIInput, UIChunk> events = decoder.decode(message);
      if (events.skipped() != null) {
        assertThat(events.skipped()).hasMessageContaining("levels deep");
      }
      for (UIInput input : events.inputs()) {
        CODEC.getMessages(
            CODEC.foldInput(CODEC.initFork(run, random.nextBoolean()), input, "copy"));
        CODEC.foldInput(run, input, id);
      }
      events.outputs().forEach(output -> CODEC.foldOutput(run, output, id));
    }
    List<UIMessage> messages = TestWire.messagesOf(run);
    for (UIMessage message : CODEC.createPrompt(messages, messages)) {
      assertThat(message.role()).isNotEqualTo(UIMessage.Role.SYSTEM);
      assertThat(JSON.readValue(JSON.writeValueAsString(message), UIMessage.class))
          .isEqualTo(message);
    }
  }

  private static WireMessage damage(WireMessage message, Random random) {
    Headers transport = message.extras().transport();
    Headers codec = message.extras().codec();
    JsonNode data = message.data();
    switch (random.nextInt(5)) {
      case 0 -> codec = damage(codec, random);
      case 1 -> transport = damage(transport, random);
      case 2 -> codec = codec.merge(pick(TRAFFIC, random).extras().codec());
      case 3 -> data = TextNode.valueOf(pick(TEXTS, random));
      default -> data = damage(data.deepCopy(), random);
    }
    return new WireMessage(
        message.action(),
        message.serial(),
        message.version(),
        0,
        message.clientId(),
        message.name(),
        data,
        Extras.of(transport, codec));
  }

  private static Headers damage(Headers headers, Random random) {
    return headers.with(
        pick(List.copyOf(headers.asMap().keySet()), random),
        random.nextInt(4) == 0 ? null : pick(TEXTS, random));
  }

  private static JsonNode damage(JsonNode value, Random random) {
    if (value.isEmpty() || random.nextInt(8) == 0) {
      return pick(VALUES, random);
    }
    if (value instanceof ObjectNode object) {
      Map.Entry<String, JsonNode> member = pick(List.copyOf(object.properties()), random);
      return object.set(member.getKey(), damage(member.getValue(), random));
    }
    int index = random.nextInt(value.size());
    ((ArrayNode) value).set(index, damage(value.get(index), random));
    return value;
  }

  private static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String nested(int depth) {
    return "[".repeat(depth) + "]".repeat(depth);
  }

  private static List<WireMessage> traffic() {
    TestWire wire =
        new TestWire()
            .send("u", CODEC.createUserMessage(Samples.message(Samples.USER_MESSAGE)))
            .reply("m", chunks(Samples.REPLY))
            .reply(
                "open",
                List.of(
                    new UIChunk.ToolInputAvailable("c1", "f", json("{}")),
                    new UIChunk.ToolInputAvailable("c2", "f", json("{}")),
                    new UIChunk.ToolApprovalRequest("c2", "ap")));
    Samples.answers().forEach(answer -> wire.send("open", answer));
    return wire.history();
  }
}
