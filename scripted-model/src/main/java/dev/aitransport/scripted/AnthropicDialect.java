package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;

/** Anthropic's message events, in which each run of one kind of content is a numbered block. */
final class AnthropicDialect implements Dialect {
  private static final String NO_BLOCK = "";

  private final String model;
  private String openBlock = NO_BLOCK;
  private int index = -1;

  AnthropicDialect(String model) {
    this.model = model;
  }

  @Override
  public List<Event> begin(int inputTokens) {
    ObjectNode message =
        Json.typed("message")
            .put("id", "msg_scripted")
            .put("role", "assistant")
            .put("model", model);
    message.putNull("stop_reason").putNull("stop_sequence").putArray("content");
    message.putObject("usage").put("input_tokens", inputTokens).put("output_tokens", 0);
    return List.of(event(Json.typed("message_start").set("message", message)));
  }

  @Override
  public List<Event> text(String delta) {
    List<Event> events = enter("text", Json.typed("text").put("text", ""));
    events.add(delta(Json.typed("text_delta").put("text", delta)));
    return events;
  }

  @Override
  public List<Event> reasoning(String delta) {
    List<Event> events = enterThinking();
    events.add(delta(Json.typed("thinking_delta").put("thinking", delta)));
    return events;
  }

  @Override
  public List<Event> signature(String signature) {
    List<Event> events = enterThinking();
    events.add(delta(Json.typed("signature_delta").put("signature", signature)));
    events.addAll(leave());
    return events;
  }

  @Override
  public List<Event> toolDelta(ToolDelta delta) {
    List<Event> events = new ArrayList<>();
    if (delta.name() != null && !delta.name().isEmpty()) {
      ObjectNode block = Json.typed("tool_use").put("id", delta.id()).put("name", delta.name());
      events.addAll(enter("tool " + delta.id(), block.set("input", Json.object())));
    }
    if (delta.arguments() != null) {
      events.add(delta(Json.typed("input_json_delta").put("partial_json", delta.arguments())));
    }
    return events;
  }

  @Override
  public String wordFor(Script.Finish reason) {
    return switch (reason) {
      case STOP -> "end_turn";
      case TOOL_CALLS -> "tool_use";
      case LENGTH -> "max_tokens";
      case CONTENT_FILTER -> "refusal";
    };
  }

  @Override
  public List<Event> finish(String word, Usage usage) {
    ObjectNode last = Json.typed("message_delta");
    last.putObject("delta").put("stop_reason", word).putNull("stop_sequence");
    last.putObject("usage").put("output_tokens", usage.outputTokens());
    List<Event> events = leave();
    events.add(event(last));
    events.add(event(Json.typed("message_stop")));
    return events;
  }

  @Override
  public List<Event> error(String message) {
    return List.of(new Event("error", ErrorBodies.typed("overloaded_error", message)));
  }

  private List<Event> enterThinking() {
    return enter("thinking", Json.typed("thinking").put("thinking", "").put("signature", ""));
  }

  private List<Event> enter(String block, ObjectNode content) {
    if (block.equals(openBlock)) {
      return new ArrayList<>();
    }
    List<Event> events = leave();
    openBlock = block;
    index++;
    events.add(event(inBlock("content_block_start").set("content_block", content)));
    return events;
  }

  private List<Event> leave() {
    List<Event> events = new ArrayList<>();
    if (!openBlock.equals(NO_BLOCK)) {
      events.add(event(inBlock("content_block_stop")));
      openBlock = NO_BLOCK;
    }
    return events;
  }

  private Event delta(ObjectNode delta) {
    return event(inBlock("content_block_delta").set("delta", delta));
  }

  private ObjectNode inBlock(String type) {
    return Json.typed(type).put("index", index);
  }

  private static Event event(ObjectNode data) {
    return new Event(data.path("type").asText(), Json.write(data));
  }
}
