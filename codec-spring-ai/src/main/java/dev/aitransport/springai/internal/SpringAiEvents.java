package dev.aitransport.springai.internal;

import dev.aitransport.kit.EventMapper;
import dev.aitransport.kit.ReplySink;
import dev.aitransport.kit.ReplySoFar;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.Usage;
import dev.aitransport.spi.Terminal;
import dev.aitransport.springai.SpringAiCodec;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIChunk.FinishReason;
import dev.aitransport.vercel.UIPart;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.metadata.ChatGenerationMetadata;
import org.springframework.ai.chat.metadata.ChatResponseMetadata;
import org.springframework.ai.chat.metadata.DefaultUsage;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.content.Media;

/** Converts Spring AI's streamed responses to and from the wire's chunks. */
public final class SpringAiEvents implements EventMapper<ChatResponse> {
  /** For a stream whose only sign of an ending is a finish reason. */
  public static final SpringAiEvents FOR_MODEL_STREAMS = new SpringAiEvents(Endings::of);

  /** For the agent, which sees streams complete. Some providers finish every chunk. */
  public static final SpringAiEvents FOR_AGENT = new SpringAiEvents(Responses::roundEndedBy);

  private final Function<ChatResponse, @Nullable FinishReason> ending;

  private SpringAiEvents(Function<ChatResponse, @Nullable FinishReason> ending) {
    this.ending = ending;
  }

  @Override
  public Consumer<ChatResponse> reader(ReplySink sink) {
    EventReader reader = new EventReader(sink, this == FOR_AGENT);
    return response -> reader.read(response, ending.apply(response));
  }

  @Override
  public Terminal terminalOf(ChatResponse bare) {
    FinishReason reason = ending.apply(bare);
    if (reason == null) {
      return Terminal.NONE;
    }
    return switch (reason) {
      case ERROR -> Terminal.ERROR;
      case LENGTH, CONTENT_FILTER -> Terminal.COMPLETE;
      case TOOL_CALLS -> Terminal.SUSPEND;
      case STOP, OTHER -> bare.hasToolCalls() ? Terminal.SUSPEND : Terminal.COMPLETE;
    };
  }

  /** Every event has one generation, so that {@code getResult()} is never null. */
  @Override
  public ChatResponse toEvent(UIChunk chunk, ReplySoFar reply) {
    ChatResponseMetadata.Builder metadata =
        ChatResponseMetadata.builder().keyValue(SpringAiCodec.CHUNK, chunk);
    ChatGenerationMetadata about = ChatGenerationMetadata.NULL;
    if (chunk instanceof UIChunk.Finish finish) {
      FinishReason reason = Objects.requireNonNullElse(finish.finishReason(), FinishReason.STOP);
      about = ChatGenerationMetadata.builder().finishReason(reason.name()).build();
    }
    if (chunk instanceof UIChunk.Finish || chunk instanceof UIChunk.MessageMetadata) {
      Usage usage = reply.usage();
      metadata.model(Objects.requireNonNullElse(reply.model(), ""));
      int input = Objects.requireNonNullElse(usage.inputTokens(), 0);
      int output = Objects.requireNonNullElse(usage.outputTokens(), 0);
      int total = Objects.requireNonNullElse(usage.totalTokens(), input + output);
      metadata.usage(new DefaultUsage(input, output, total));
    }
    return new ChatResponse(
        List.of(new Generation(outputOf(chunk, reply), about)), metadata.build());
  }

  private static AssistantMessage outputOf(UIChunk chunk, ReplySoFar reply) {
    if (chunk instanceof UIChunk.TextDelta text) {
      return new AssistantMessage(text.delta());
    }
    Map<String, Object> metadata = new HashMap<>();
    List<AssistantMessage.ToolCall> calls = List.of();
    List<Media> media = List.of();
    if (chunk instanceof UIChunk.ReasoningDelta reasoning) {
      metadata.put(MetadataKeys.THINKING_TEXT, reasoning.delta());
    } else if (chunk instanceof UIChunk.ReasoningEnd) {
      Round round = reply.lastRound();
      metadata.put(MetadataKeys.REASONING, round.reasoning());
      Optional.ofNullable(round.signature())
          .ifPresent(s -> metadata.put(MetadataKeys.SIGNATURE, s));
    } else if (chunk instanceof UIChunk.ToolInputAvailable call) {
      String arguments = Objects.toString(call.input(), "{}");
      calls =
          List.of(
              SpringAiMessages.toSpring(
                  new ToolCall(call.toolCallId(), call.toolName(), arguments)));
    } else if (chunk instanceof UIChunk.File file) {
      media =
          Contents.toMedia(
              List.of(
                  new UIPart.File(file.url(), file.mediaType(), null, file.providerMetadata())));
    }
    return SpringAiMessages.assistant("", metadata, calls, media);
  }

  @Override
  public @Nullable UIChunk chunkOf(ChatResponse event) {
    Object carried = event.getMetadata().get(SpringAiCodec.CHUNK);
    if (carried instanceof UIChunk.TextDelta delta && !event.getResults().isEmpty()) {
      // An application that rewrites a response's text, say to redact it, keeps the metadata.
      String text = SpringAiMessages.textOf(event.getResults().get(0).getOutput());
      return new UIChunk.TextDelta(delta.id(), text, delta.providerMetadata());
    }
    return carried instanceof UIChunk chunk ? chunk : null;
  }
}
