package dev.aitransport.interop;

import static dev.aitransport.interop.Driver.JSON;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.memory.VirtualScheduler;
import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIInput;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIProjection;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Runs the codec alone, on deliveries shaped as ably-js gives them. */
final class Coding {
  private static final VercelCodec CODEC = VercelCodec.create();
  private static final String ACTION_PREFIX = "message.";

  /** What a reader made of some deliveries. */
  record Reading(List<UIMessage> messages, List<UIChunk> chunks) {}

  private Coding() {}

  /** Takes a list of {@code messageId} with an {@code input} or {@code chunks}. */
  static List<JsonNode> encode(JsonNode writes) {
    VirtualScheduler time = new VirtualScheduler();
    EncoderOptions options =
        EncoderOptions.defaults().withScheduler(time).withAppendInterval(Duration.ZERO);
    List<JsonNode> deliveries = new ArrayList<>();
    try (Channel channel =
        MemoryHub.builder().scheduler(time).build().client("java").open("coding")) {
      time.await(channel.attach(message -> deliveries.add(toJson(message))));
      for (JsonNode write : writes) {
        Headers routing =
            Headers.of(
                Map.of("run-id", "run", "codec-message-id", write.path("messageId").asText()));
        Encoder<UIInput, UIChunk> encoder =
            CODEC.createEncoder(EncoderCore.create(channel, routing, options));
        if (write.has("input")) {
          encoder.publishInput(JSON.convertValue(write.get("input"), UIInput.class));
        }
        for (UIChunk chunk : chunksOf(write)) {
          encoder.publishOutput(chunk);
          time.runUntilIdle();
        }
        time.await(encoder.close());
      }
      time.runUntilIdle();
    }
    return deliveries;
  }

  static Reading decode(JsonNode deliveries) {
    Accumulator<UIProjection, UIMessage> reader = Accumulator.create(CODEC);
    Decoder<UIInput, UIChunk> decoder = CODEC.createDecoder();
    List<UIChunk> chunks = new ArrayList<>();
    for (JsonNode delivery : deliveries) {
      WireMessage message = fromJson(delivery);
      reader.accept(message);
      // Reading after every delivery makes the fold incremental, as it is under a live view.
      reader.messages();
      chunks.addAll(decoder.decode(message).outputs());
    }
    return new Reading(reader.messages().stream().map(CodecMessage::message).toList(), chunks);
  }

  static List<UIChunk> chunksOf(JsonNode holder) {
    return holder.has("chunks")
        ? List.of(JSON.convertValue(holder.get("chunks"), UIChunk[].class))
        : List.of();
  }

  private static JsonNode toJson(WireMessage message) {
    ObjectNode json =
        JSON.createObjectNode()
            .put("action", ACTION_PREFIX + message.action().name().toLowerCase(Locale.ROOT))
            .put("serial", message.serial())
            .put("name", message.name());
    json.putObject("version").put("serial", message.version().serial());
    json.set("data", message.data());
    return json.set("extras", message.extras().toJson());
  }

  private static WireMessage fromJson(JsonNode json) {
    String action = json.path("action").asText().substring(ACTION_PREFIX.length());
    return new WireMessage(
        WireMessage.Action.valueOf(action.toUpperCase(Locale.ROOT)),
        json.path("serial").asText(),
        new WireMessage.Version(json.at("/version/serial").asText(), 0, null),
        0,
        null,
        json.path("name").textValue(),
        json.path("data"),
        Extras.fromJson(json.path("extras")));
  }
}
