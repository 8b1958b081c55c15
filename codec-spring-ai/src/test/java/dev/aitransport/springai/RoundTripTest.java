package dev.aitransport.springai;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.kit.ToolResult;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.memory.VirtualScheduler;
import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Headers;
import dev.aitransport.springai.internal.Responses;
import dev.aitransport.springai.internal.SpringAiMessages;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIInput;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.content.Media;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.util.MimeType;

/** Spring AI's messages come back from the channel equal to what was sent. */
class RoundTripTest {
  private final SpringAiCodec codec = SpringAiCodec.create();

  @Property(tries = 150, seed = "1")
  void userMessagesSurvive(@ForAll("users") UserMessage sent) {
    List<Message> read =
        cross("user", encoder -> encoder.publishInput(codec.createUserMessage(sent)));

    assertThat(read).containsExactly(sent);
    assertSameMedia(read.get(0), sent);
  }

  @Property(tries = 150, seed = "1")
  void assistantMessagesAndTheirResultsSurvive(
      @ForAll("assistants") AssistantMessage sent, @ForAll("results") String result) {
    List<ToolResponseMessage.ToolResponse> results =
        sent.getToolCalls().stream()
            .map(call -> new ToolResponseMessage.ToolResponse(call.id(), call.name(), result))
            .toList();

    List<Message> read =
        cross(
            "assistant",
            encoder -> {
              codec.createReply(sent).orElseThrow().forEach(encoder::publishOutput);
              for (ToolResponseMessage.ToolResponse each : results) {
                UIChunk output =
                    new UIChunk.ToolOutputAvailable(each.id(), ToolResult.outputOf(result));
                encoder.publishOutput(Responses.carrying(output));
              }
            });

    assertThat(read.get(0)).usingRecursiveComparison().isEqualTo(sent);
    assertThat(read.subList(1, read.size()))
        .isEqualTo(
            results.isEmpty()
                ? List.of()
                : List.of(ToolResponseMessage.builder().responses(results).build()));
  }

  @Provide
  Arbitrary<UserMessage> users() {
    return Combinators.combine(texts(), media(), metadata())
        .as(
            (text, media, map) ->
                UserMessage.builder().text(text).media(media).metadata(map).build());
  }

  @Provide
  Arbitrary<AssistantMessage> assistants() {
    Arbitrary<List<AssistantMessage.ToolCall>> calls =
        Combinators.combine(
                words(), words(), Arbitraries.of("{}", "{\"n\": 1.50}", "{\"a\":[\"🚀\",null]}"))
            .as((id, name, json) -> new AssistantMessage.ToolCall(id, "function", name, json))
            .list()
            .uniqueElements(AssistantMessage.ToolCall::id)
            .ofMaxSize(3);
    Arbitrary<Map<String, Object>> thinking =
        Arbitraries.maps(
                Arbitraries.of("reasoningContent", "signature"),
                texts().filter(text -> !text.isEmpty()).<Object>map(text -> text))
            .ofMaxSize(2);
    return Combinators.combine(texts(), metadata(), thinking, calls, media())
        .filter((text, own, thought, called, media) -> !text.isEmpty() || !called.isEmpty())
        .as(
            (text, own, thought, called, media) -> {
              Map<String, Object> metadata = new HashMap<>(own);
              metadata.putAll(thought);
              return SpringAiMessages.assistant(text, metadata, called, media);
            });
  }

  @Provide
  Arbitrary<String> results() {
    return Arbitraries.oneOf(
        texts(),
        Arbitraries.of("{\"a\":[1,true]}", "\"quoted\"", "42", "null", "0.1234567890123456789012"));
  }

  private static Arbitrary<String> texts() {
    return Arbitraries.of("a", "Z", " ", "\n", "\"", "{", "\\", "é", "🚀", "\0")
        .list()
        .ofMaxSize(12)
        .map(pieces -> String.join("", pieces));
  }

  private static Arbitrary<String> words() {
    return Arbitraries.strings().alpha().ofMinLength(1).ofMaxLength(6);
  }

  private static Arbitrary<Map<String, Object>> metadata() {
    Arbitrary<Object> values =
        Arbitraries.oneOf(
            texts(), Arbitraries.of(7, 1.5, true, List.of("a", 1), Map.of("k", List.of())));
    return Arbitraries.maps(words(), values).ofMaxSize(3);
  }

  private static Arbitrary<List<Media>> media() {
    return Combinators.combine(
            Arbitraries.of("image/png", "application/pdf", "text/plain;charset=UTF-8"),
            Arbitraries.bytes().array(byte[].class).ofMaxSize(20).injectNull(0.4),
            words(),
            words().injectNull(0.5))
        .as(
            (type, bytes, name, id) -> {
              Media.Builder media = Media.builder().mimeType(MimeType.valueOf(type)).name(name);
              Optional.ofNullable(id).ifPresent(media::id);
              return bytes == null
                  ? media.data(URI.create("https://example.com/" + name)).build()
                  : media.data(new ByteArrayResource(bytes)).build();
            })
        .list()
        .ofMaxSize(2);
  }

  /** Media has no equals, and a user message's own ignores it. */
  private static void assertSameMedia(Message read, UserMessage sent) {
    assertThat(((UserMessage) read).getMedia())
        .usingRecursiveComparison()
        .isEqualTo(sent.getMedia());
  }

  private List<Message> cross(String role, Consumer<Encoder<UIInput, ChatResponse>> write) {
    VirtualScheduler clock = new VirtualScheduler();
    MemoryHub hub = MemoryHub.builder().scheduler(clock).build();
    Headers routing = Headers.EMPTY.with("codec-message-id", "m").with("role", role);
    Encoder<UIInput, ChatResponse> encoder =
        codec.createEncoder(
            EncoderCore.create(
                hub.client("writer").open("c"),
                routing,
                EncoderOptions.defaults().withScheduler(clock)));
    write.accept(encoder);
    clock.await(encoder.close());
    Accumulator<?, Message> reader = Accumulator.create(codec);
    hub.history("c").forEach(reader::accept);
    return reader.messages().stream().map(CodecMessage::message).toList();
  }
}
