package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;

/** One output item of OpenAI's Responses API, and the events that open, fill and close it. */
final class ResponsesItem {
  enum Kind {
    TEXT("msg", "output_text", "text"),
    REFUSAL("msg", "refusal", "refusal"),
    REASONING("rs", "reasoning_summary_text", "text"),
    CALL("fc", "function_call_arguments", "arguments");

    private final String idPrefix;
    private final String eventStem;
    private final String valueField;

    Kind(String idPrefix, String eventStem, String valueField) {
      this.idPrefix = idPrefix;
      this.eventStem = eventStem;
      this.valueField = valueField;
    }
  }

  private final Kind kind;
  private final int index;
  private final String id;
  private final ObjectNode item;
  private final StringBuilder value = new StringBuilder();
  private boolean hasPart;

  ResponsesItem(Kind kind, int index) {
    this.kind = kind;
    this.index = index;
    id = kind.idPrefix + "_scripted_" + index;
    item =
        switch (kind) {
          case TEXT, REFUSAL ->
              Json.typed("message").put("role", "assistant").set("content", Json.array());
          case REASONING -> Json.typed("reasoning").set("summary", Json.array());
          case CALL -> Json.typed("function_call").put("arguments", "");
        };
    item.put("id", id).put("status", "in_progress");
  }

  Kind kind() {
    return kind;
  }

  /** The item as it stands. Changes to it appear in later events. */
  ObjectNode json() {
    return item;
  }

  ObjectNode open() {
    return itemEvent("added");
  }

  List<ObjectNode> append(String delta) {
    List<ObjectNode> events = new ArrayList<>();
    if (kind != Kind.CALL && !hasPart) {
      hasPart = true;
      events.add(partEvent("added"));
    }
    value.append(delta);
    events.add(valueEvent("delta").put("delta", delta));
    return events;
  }

  List<ObjectNode> close(String status) {
    List<ObjectNode> events = new ArrayList<>();
    ObjectNode whole = valueEvent("done").put(kind.valueField, value.toString());
    if (kind == Kind.CALL) {
      events.add(whole.put("name", Json.text(item, "name")));
      item.put("arguments", value.toString());
    } else if (hasPart) {
      events.add(whole);
      events.add(partEvent("done"));
      item.putArray(kind == Kind.REASONING ? "summary" : "content").add(part());
    }
    item.put("status", status);
    events.add(itemEvent("done"));
    return events;
  }

  private ObjectNode part() {
    ObjectNode part = Json.typed(kind == Kind.REASONING ? "summary_text" : kind.eventStem);
    if (kind == Kind.TEXT) {
      part.putArray("annotations");
    }
    return part.put(kind.valueField, value.toString());
  }

  private ObjectNode itemEvent(String stage) {
    return Json.typed("response.output_item." + stage)
        .put("output_index", index)
        .set("item", item.deepCopy());
  }

  private ObjectNode partEvent(String stage) {
    String stem = kind == Kind.REASONING ? "reasoning_summary_part" : "content_part";
    return innerEvent(stem, stage).set("part", part());
  }

  private ObjectNode valueEvent(String stage) {
    ObjectNode event = innerEvent(kind.eventStem, stage);
    return kind == Kind.TEXT ? event.set("logprobs", Json.array()) : event;
  }

  private ObjectNode innerEvent(String stem, String stage) {
    ObjectNode event =
        Json.typed("response." + stem + "." + stage).put("item_id", id).put("output_index", index);
    return switch (kind) {
      case TEXT, REFUSAL -> event.put("content_index", 0);
      case REASONING -> event.put("summary_index", 0);
      case CALL -> event;
    };
  }
}
