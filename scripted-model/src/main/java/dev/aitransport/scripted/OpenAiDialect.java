package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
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
  public String wordFor(Script.Finish reason) {
    return reason.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public List<Event> finish(String word, Usage usage) {
    ObjectNode last = chunk();
    last.putArray("choices");
    last.putObject("usage")
        .put("prompt_tokens", usage.inputTokens())
        .put("completion_tokens", usage.outputTokens())
        .put("total_tokens", usage.totalTokens());
    return List.of(
        choice(Json.object(), word), new Event(null, Json.write(last)), new Event(null, "[DONE]"));
  }

  @Override
  public List<Event> refusal(String text, Usage usage) {
    List<Event> events = new ArrayList<>();
    events.add(choice(Json.object().put("refusal", text), null));
    events.addAll(finish(wordFor(Script.Finish.STOP), usage));
    return events;
  }

  @Override
  public List<Event> error(String message) {
    return List.of(new Event(null, ErrorBodies.typed("server_error", message)));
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
