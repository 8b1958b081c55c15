package dev.aitransport.benchmarks;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIInput;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A conversation's channel messages, with the headers of real runs. Both SDKs are fed these. */
final class Traffic {
  static final EncoderOptions NO_MERGING =
      EncoderOptions.defaults().withAppendInterval(Duration.ZERO);
  static final int TOKEN_LENGTH = 4;

  private static final List<String> WORDS = List.of("The ", "sky ", "was ", "red ", "and ", "low ");
  private static final int EARLIER_REPLY_TOKENS = 50;

  private final MemoryHub hub = MemoryHub.create();
  private final Channel user = hub.client("user").open(RecordedChannel.NAME);
  private final Channel agent = hub.client("agent").open(RecordedChannel.NAME);
  private @Nullable String lastId;

  /** Starts a conversation that already has this many messages, half of them questions. */
  Traffic(int messages) {
    for (int turn = 0; turn < messages / 2; turn++) {
      writeTurn(textReply(EARLIER_REPLY_TOKENS));
    }
  }

  static String token(int index) {
    return WORDS.get(index % WORDS.size());
  }

  static List<UIChunk> textReply(int tokens) {
    return reply(
        new UIChunk.TextStart("t"),
        IntStream.range(0, tokens)
            .<UIChunk>mapToObj(n -> new UIChunk.TextDelta("t", token(n)))
            .toList(),
        new UIChunk.TextEnd("t"));
  }

  static List<UIChunk> toolReply(int tokens) {
    StringBuilder text = new StringBuilder();
    List<UIChunk> deltas =
        new ArrayList<>(List.of(new UIChunk.ToolInputDelta("c", "{\"text\":\"")));
    for (int n = 0; n < tokens; n++) {
      text.append(token(n));
      deltas.add(new UIChunk.ToolInputDelta("c", token(n)));
    }
    deltas.add(new UIChunk.ToolInputDelta("c", "\"}"));
    return reply(
        new UIChunk.ToolInputStart("c", "save"),
        deltas,
        new UIChunk.ToolInputAvailable(
            "c", "save", JsonNodeFactory.instance.objectNode().put("text", text.toString())));
  }

  private static List<UIChunk> reply(UIChunk start, List<UIChunk> deltas, UIChunk end) {
    List<UIChunk> chunks =
        new ArrayList<>(List.of(new UIChunk.Start(), new UIChunk.StartStep(), start));
    chunks.addAll(deltas);
    chunks.addAll(
        List.of(end, new UIChunk.FinishStep(), new UIChunk.Finish(UIChunk.FinishReason.STOP)));
    return chunks;
  }

  /** Returns the headers of a reply to this input. */
  static Headers outputHeaders(String inputId) {
    String invocationId = newId();
    return Headers.EMPTY
        .with(WireNames.RUN_ID, newId())
        .with(WireNames.RUN_CLIENT_ID, "user")
        .with(WireNames.INVOCATION_ID, invocationId)
        .with(WireNames.INPUT_CLIENT_ID, "user")
        .with(WireNames.INPUT_MESSAGE_ID, inputId)
        .with(WireNames.PARENT, inputId)
        .with(WireNames.STEP_ID, invocationId + "-step-0")
        .with(WireNames.STEP_CLIENT_ID, "user");
  }

  static Encoder<UIInput, UIChunk> encoder(ChannelWriter channel, Headers headers) {
    return VercelCodec.create().createEncoder(EncoderCore.create(channel, headers, NO_MERGING));
  }

  /** Returns the messages as if each had been parsed from a socket, sharing nothing. */
  static List<WireMessage> parsedSeparately(List<WireMessage> messages) {
    return messages.stream()
        .map(
            message ->
                WireMessage.fromJson(
                    Objects.requireNonNull(Json.parseOrNull(message.toJson().toString()))))
        .toList();
  }

  List<WireMessage> history() {
    return parsedSeparately(hub.history(RecordedChannel.NAME));
  }

  /** Adds a turn, and returns what a live reader gets of it. */
  List<WireMessage> liveTurn(int tokens) {
    List<WireMessage> deliveries = new ArrayList<>();
    try (Channel reader = hub.client("reader").open(RecordedChannel.NAME)) {
      reader.attach(deliveries::add).join();
      writeTurn(textReply(tokens));
    }
    return deliveries;
  }

  private void writeTurn(List<UIChunk> reply) {
    String inputId = newId();
    Encoder<UIInput, UIChunk> question =
        encoder(
            user,
            Headers.EMPTY
                .with(WireNames.EVENT_ID, newId())
                .with(WireNames.MESSAGE_ID, inputId)
                .with(WireNames.ROLE, WireNames.USER)
                .with(WireNames.RUN_CLIENT_ID, "user")
                .with(WireNames.PARENT, lastId));
    question.publishInput(new UIInput.UserMessage(UIMessage.user("What was the sky like?")));
    question.close().join();

    Headers run = outputHeaders(inputId);
    announce(WireNames.RUN_START, run);
    Headers step = run.with(WireNames.STEP_START_SERIAL, announce(WireNames.STEP_START, run));
    lastId = newId();
    Encoder<UIInput, UIChunk> answer =
        encoder(
            agent,
            step.with(WireNames.ROLE, WireNames.ASSISTANT).with(WireNames.MESSAGE_ID, lastId));
    reply.forEach(answer::publishOutput);
    answer.close().join();
    announce(WireNames.STEP_END, step.with(WireNames.STEP_REASON, WireNames.COMPLETE));
    announce(WireNames.RUN_END, run.with(WireNames.RUN_REASON, WireNames.COMPLETE));
  }

  private String announce(String name, Headers headers) {
    OutgoingMessage message =
        new OutgoingMessage(name, MissingNode.getInstance(), Extras.of(headers, Headers.EMPTY));
    return agent.publish(List.of(message)).join().get(0);
  }

  private static String newId() {
    return UUID.randomUUID().toString();
  }
}
