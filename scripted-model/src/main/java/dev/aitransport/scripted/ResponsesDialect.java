package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.scripted.ResponsesItem.Kind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** OpenAI's Responses events, in which each run of one kind of content is an output item. */
final class ResponsesDialect implements Dialect {
  private static final String COMPLETED = "completed";

  private final String model;
  private final ArrayNode output = Json.array();
  private final List<ObjectNode> unsent = new ArrayList<>();
  private @Nullable ResponsesItem openItem;
  private int sequence;

  ResponsesDialect(String model) {
    this.model = model;
  }

  @Override
  public List<Event> begin(int inputTokens) {
    return List.of(
        event(Json.typed("response.created").set("response", response("in_progress"))),
        event(Json.typed("response.in_progress").set("response", response("in_progress"))));
  }

  @Override
  public List<Event> text(String delta) {
    append(Kind.TEXT, delta);
    return drain();
  }

  @Override
  public List<Event> reasoning(String delta) {
    append(Kind.REASONING, delta);
    return drain();
  }

  @Override
  public List<Event> signature(String signature) {
    enter(Kind.REASONING).json().put("encrypted_content", signature);
    leave(COMPLETED);
    return drain();
  }

  @Override
  public List<Event> toolDelta(ToolDelta delta) {
    if (delta.name() != null && !delta.name().isEmpty() && !isOpenCall(delta.id())) {
      ResponsesItem call = nextItem(Kind.CALL);
      call.json().put("call_id", delta.id()).put("name", delta.name());
      unsent.add(call.open());
    }
    if (delta.arguments() != null && !delta.arguments().isEmpty()) {
      append(Kind.CALL, delta.arguments());
    }
    return drain();
  }

  @Override
  public String wordFor(Script.Finish reason) {
    return switch (reason) {
      case STOP, TOOL_CALLS -> COMPLETED;
      case LENGTH -> "max_output_tokens";
      case CONTENT_FILTER -> "content_filter";
    };
  }

  @Override
  public List<Event> finish(String word, Usage usage) {
    String status = word.equals(COMPLETED) ? COMPLETED : "incomplete";
    leave(status);
    ObjectNode response = response(status);
    if (!word.equals(COMPLETED)) {
      response.putObject("incomplete_details").put("reason", word);
    }
    ObjectNode counts =
        response
            .putObject("usage")
            .put("input_tokens", usage.inputTokens())
            .put("output_tokens", usage.outputTokens())
            .put("total_tokens", usage.totalTokens());
    counts.putObject("input_tokens_details").put("cached_tokens", 0).put("cache_write_tokens", 0);
    counts.putObject("output_tokens_details").put("reasoning_tokens", 0);
    unsent.add(Json.typed("response." + status).set("response", response));
    return drain();
  }

  @Override
  public List<Event> refusal(String text, Usage usage) {
    append(Kind.REFUSAL, text);
    return finish(COMPLETED, usage);
  }

  /** The API has two events for a failure, and a client may know only one. */
  @Override
  public List<Event> error(String message) {
    ObjectNode error = Json.object().put("code", "server_error").put("message", message);
    unsent.add(Json.typed("error").putNull("param").setAll(error));
    unsent.add(
        Json.typed("response.failed").set("response", response("failed").set("error", error)));
    return drain();
  }

  private boolean isOpenCall(@Nullable String id) {
    return openItem != null
        && openItem.kind() == Kind.CALL
        && Json.text(openItem.json(), "call_id").equals(id);
  }

  private void append(Kind kind, String delta) {
    ResponsesItem item = enter(kind);
    unsent.addAll(item.append(delta));
  }

  private ResponsesItem enter(Kind kind) {
    if (openItem != null && openItem.kind() == kind) {
      return openItem;
    }
    ResponsesItem item = nextItem(kind);
    unsent.add(item.open());
    return item;
  }

  private ResponsesItem nextItem(Kind kind) {
    leave(COMPLETED);
    openItem = new ResponsesItem(kind, output.size());
    return openItem;
  }

  private void leave(String status) {
    if (openItem != null) {
      unsent.addAll(openItem.close(status));
      output.add(openItem.json());
      openItem = null;
    }
  }

  private ObjectNode response(String status) {
    ObjectNode response =
        Json.object()
            .put("id", "resp_scripted")
            .put("object", "response")
            .put("created_at", 1)
            .put("model", model)
            .put("status", status)
            .put("parallel_tool_calls", true)
            .put("tool_choice", "auto");
    response.putNull("error").putNull("incomplete_details").putArray("tools");
    return response.set("output", output);
  }

  private List<Event> drain() {
    List<Event> events = unsent.stream().map(this::event).toList();
    unsent.clear();
    return events;
  }

  private Event event(ObjectNode data) {
    return new Event(Json.text(data, "type"), Json.write(data.put("sequence_number", sequence++)));
  }
}
