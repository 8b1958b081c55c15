package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** OpenAI's chat-completion chunks, with the reasoning field that compatible servers add. */
final class OpenAiDialect implements Dialect {
  private final String model;

  OpenAiDialect(String model) {
    this.model = model;
  }

  @Override
  public List<Event> begin(int inputTokens) {
    return List.of(choice(Json.object().put("role", "assistant").put("content", ""), null));
  }

  @Override
  public List<Event> text(String delta) {
    return List.of(choice(Json.object().put("content", delta), null));
  }

  @Override
  public List<Event> reasoning(String delta) {
    return List.of(choice(Json.object().put("reasoning_content", delta), null));
  }

  @Override
  public List<Event> signature(String signature) {
    return List.of();
  }

  @Override
  public List<Event> toolDelta(ToolDelta delta) {
    ObjectNode fields = Json.object();
    ObjectNode call = fields.putArray("tool_calls").addObject();
    Optional.ofNullable(delta.index()).ifPresent(index -> call.put("index", index));
    Optional.ofNullable(delta.id()).ifPresent(id -> call.put("id", id));
    ObjectNode function = call.putObject("function");
    if (delta.name() != null) {
      call.put("type", "function");
      function.put("name", delta.name());
    }
    Optional.ofNullable(delta.arguments()).ifPresent(json -> function.put("arguments", json));
    return List.of(choice(fields, null));
  }

  @Override
  public List<Event> finish(Script.Finish reason, int inputTokens, int outputTokens) {
    ObjectNode usage = chunk();
    usage.putArray("choices");
    usage
        .putObject("usage")
        .put("prompt_tokens", inputTokens)
        .put("completion_tokens", outputTokens)
        .put("total_tokens", inputTokens + outputTokens);
    return List.of(
        choice(Json.object(), reason.name().toLowerCase(Locale.ROOT)),
        new Event(null, Json.write(usage)),
        new Event(null, "[DONE]"));
  }

  @Override
  public Event error(String message) {
    return new Event(null, Json.error("server_error", message));
  }

  private Event choice(ObjectNode delta, @Nullable String finishReason) {
    ObjectNode chunk = chunk();
    ObjectNode choice = chunk.putArray("choices").addObject();
    choice.put("index", 0).put("finish_reason", finishReason).set("delta", delta);
    return new Event(null, Json.write(chunk));
  }

  private ObjectNode chunk() {
    return Json.object()
        .put("id", "chatcmpl-scripted")
        .put("object", "chat.completion.chunk")
        .put("created", 1)
        .put("model", model);
  }
}
