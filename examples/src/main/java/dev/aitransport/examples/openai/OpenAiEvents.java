package dev.aitransport.examples.openai;

import com.openai.core.JsonValue;
import com.openai.models.chat.completions.ChatCompletionChunk;
import com.openai.models.chat.completions.ChatCompletionChunk.Choice;
import dev.aitransport.kit.EventMapper;
import dev.aitransport.kit.FinishReasons;
import dev.aitransport.kit.ReplySink;
import dev.aitransport.kit.ReplySoFar;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.vercel.UIChunk;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Converts OpenAI's streamed chunks. */
final class OpenAiEvents implements EventMapper<ChatCompletionChunk> {
  private static final String CHUNK = "aitransport.chunk";

  @Override
  public Consumer<ChatCompletionChunk> reader(ReplySink sink) {
    AtomicBoolean refused = new AtomicBoolean();
    return event -> event.choices().forEach(choice -> read(choice, refused, sink));
  }

  private static void read(Choice choice, AtomicBoolean refused, ReplySink sink) {
    choice.delta().content().ifPresent(sink::text);
    String refusal = choice.delta().refusal().orElse("");
    sink.text(refusal);
    refused.compareAndSet(false, !refusal.isEmpty());
    for (var call : choice.delta().toolCalls().orElse(List.of())) {
      String name = call.function().flatMap(function -> function.name()).orElse("");
      String arguments = call.function().flatMap(function -> function.arguments()).orElse("");
      sink.callDelta((int) call.index(), new ToolCall(call.id().orElse(""), name, arguments));
    }
    var reason = FinishReasons.of(choice.finishReason().map(Object::toString).orElse(""));
    if (reason != null) {
      sink.endRound(refused.get() ? UIChunk.FinishReason.CONTENT_FILTER : reason);
    }
  }

  @Override
  public ChatCompletionChunk toEvent(UIChunk chunk, ReplySoFar reply) {
    String text = chunk instanceof UIChunk.TextDelta delta ? delta.delta() : "";
    Choice.Delta delta = Choice.Delta.builder().content(text).build();
    return ChatCompletionChunk.builder()
        .id("")
        .created(0)
        .model("")
        .addChoice(Choice.builder().index(0).delta(delta).finishReason(Optional.empty()).build())
        .putAdditionalProperty(CHUNK, JsonValues.of(chunk))
        .build();
  }

  @Override
  public @Nullable UIChunk chunkOf(ChatCompletionChunk event) {
    JsonValue carried = event._additionalProperties().get(CHUNK);
    return carried == null ? null : JsonValues.read(carried, UIChunk.class);
  }
}
