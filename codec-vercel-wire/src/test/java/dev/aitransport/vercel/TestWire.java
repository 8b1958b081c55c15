package dev.aitransport.vercel;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.memory.VirtualScheduler;
import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A channel in memory that the real encoder writes to, and JSON written with single quotes. */
final class TestWire {
  static final VercelCodec CODEC = VercelCodec.create();
  static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_SINGLE_QUOTES).build();

  private final VirtualScheduler time = new VirtualScheduler();
  private final MemoryHub hub = MemoryHub.builder().scheduler(time).build();
  private final Channel channel = hub.client("writer").open("chat");

  static JsonNode json(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException invalid) {
      throw new UncheckedIOException(invalid);
    }
  }

  static JsonNode tree(Object value) {
    return JSON.valueToTree(value);
  }

  static List<UIChunk> chunks(String... texts) {
    return Stream.of(texts).map(text -> JSON.convertValue(json(text), UIChunk.class)).toList();
  }

  static UIProjection fold(UIProjection projection, String messageId, UIChunk... chunks) {
    for (UIChunk chunk : chunks) {
      CODEC.foldOutput(projection, chunk, messageId);
    }
    return projection;
  }

  static List<UIMessage> messagesOf(UIProjection projection) {
    return CODEC.getMessages(projection).stream().map(CodecMessage::message).toList();
  }

  TestWire reply(String messageId, List<UIChunk> chunks) {
    return write(messageId, encoder -> chunks.forEach(encoder::publishOutput));
  }

  TestWire send(String messageId, UIInput input) {
    return write(messageId, encoder -> encoder.publishInput(input));
  }

  TestWire write(String messageId, Consumer<Encoder<UIInput, UIChunk>> writes) {
    Headers routing = Headers.of(Map.of("codec-message-id", messageId, "run-id", "run"));
    Encoder<UIInput, UIChunk> encoder =
        CODEC.createEncoder(
            EncoderCore.create(channel, routing, EncoderOptions.defaults().withScheduler(time)));
    writes.accept(encoder);
    time.await(encoder.close());
    return this;
  }

  List<WireMessage> history() {
    return hub.history("chat");
  }

  List<UIChunk> decodedOutputs() {
    Decoder<UIInput, UIChunk> decoder = CODEC.createDecoder();
    return history().stream()
        .flatMap(message -> decoder.decode(message).outputs().stream())
        .toList();
  }

  List<UIInput> decodedInputs() {
    Decoder<UIInput, UIChunk> decoder = CODEC.createDecoder();
    return history().stream()
        .flatMap(message -> decoder.decode(message).inputs().stream())
        .toList();
  }

  List<UIMessage> messages() {
    Accumulator<UIProjection, UIMessage> reader = Accumulator.create(CODEC);
    history().forEach(reader::accept);
    return messagesOf(reader.projection());
  }

  /** Returns the one message that stands in for a value that was split. */
  WireMessage placeholder() {
    List<WireMessage> found =
        history().stream()
            .filter(message -> message.extras().transport().get("placeholder-for") != null)
            .toList();
    assertThat(found).hasSize(1);
    return found.get(0);
  }
}
