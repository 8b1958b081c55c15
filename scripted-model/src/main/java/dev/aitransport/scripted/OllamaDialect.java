package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.scripted.ModelRequest.Protocol;
import java.util.ArrayList;
import java.util.List;

/** Ollama's chat stream, which has one JSON object on each line. */
final class OllamaDialect implements Dialect {
  private final String model;
  private final WholeCalls calls = new WholeCalls();
  private int callIndex;

  OllamaDialect(String model) {
    this.model = model;
  }

  @Override
  public String contentType() {
    return "application/x-ndjson";
  }

  @Override
  public String frame(Event event) {
    return event.data() + "\n";
  }

  @Override
  public List<Event> begin(int inputTokens) {
    return List.of();
  }

  @Override
  public List<Event> text(String delta) {
    return List.of(event(message(delta)));
  }

  @Override
  public List<Event> reasoning(String delta) {
    return List.of(event(message("").put("thinking", delta)));
  }

  @Override
  public List<Event> signature(String signature) {
    return List.of();
  }

  @Override
  public List<Event> toolDelta(ToolDelta delta) {
    return callEvents(calls.add(delta));
  }

  @Override
  public List<Event> endToolCall() {
    return callEvents(calls.takeWithoutArguments());
  }

  @Override
  public String wordFor(Script.Finish reason) {
    return reason == Script.Finish.LENGTH ? "length" : "stop";
  }

  @Override
  public List<Event> finish(String word, Usage usage) {
    if (word.equals("stop") && calls.hasMalformed()) {
      return error("The model's tool call could not be parsed");
    }
    ObjectNode last =
        line(message(""))
            .put("done", true)
            .put("done_reason", word)
            .put("prompt_eval_count", usage.inputTokens())
            .put("eval_count", usage.outputTokens());
    return List.of(new Event(null, Json.write(last)));
  }

  @Override
  public List<Event> error(String message) {
    return List.of(new Event(null, ErrorBodies.of(Protocol.OLLAMA, 500, message)));
  }

  private List<Event> callEvents(List<WholeCalls.WholeCall> whole) {
    List<Event> events = new ArrayList<>();
    for (WholeCalls.WholeCall call : whole) {
      ObjectNode message = message("");
      ObjectNode function = message.putArray("tool_calls").addObject().putObject("function");
      function
          .put("index", callIndex++)
          .put("name", call.name())
          .set("arguments", call.arguments());
      events.add(event(message));
    }
    return events;
  }

  private Event event(ObjectNode message) {
    return new Event(null, Json.write(line(message).put("done", false)));
  }

  private ObjectNode line(ObjectNode message) {
    return Json.object()
        .put("model", model)
        .put("created_at", "1970-01-01T00:00:01Z")
        .set("message", message);
  }

  private static ObjectNode message(String content) {
    return Json.object().put("role", "assistant").put("content", content);
  }
}
