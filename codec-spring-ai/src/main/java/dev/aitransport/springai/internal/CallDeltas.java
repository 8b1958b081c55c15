package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Joins the {@code tool_calls} deltas of one OpenAI-compatible answer into whole calls. */
final class CallDeltas {
  private static final int NO_INDEX = -1;

  private final List<Call> calls = new ArrayList<>();

  private record Delta(int choice, int index, String id, String name, String arguments) {}

  private static final class Call {
    final Delta first;
    final ObjectNode fields = JsonNodeFactory.instance.objectNode();
    final StringBuilder arguments = new StringBuilder();
    String id = "";
    String name = "";

    Call(Delta first) {
      this.first = first;
    }
  }

  void add(int choice, JsonNode json) {
    if (!(json instanceof ObjectNode fields)) {
      return;
    }
    JsonNode arguments = json.path("function").path("arguments");
    Delta delta =
        new Delta(
            choice,
            json.path("index").asInt(NO_INDEX),
            json.path("id").asText("").strip(),
            json.path("function").path("name").asText(""),
            arguments.isContainerNode() ? arguments.toString() : arguments.asText(""));
    Call call = continuedBy(delta);
    if (call == null) {
      call = new Call(delta);
      calls.add(call);
    }
    call.id = call.id.isEmpty() ? delta.id() : call.id;
    // A name comes once, again with every delta, or in pieces.
    call.name = delta.name().startsWith(call.name) ? delta.name() : call.name + delta.name();
    call.arguments.append(delta.arguments());
    call.fields.setAll(fields);
  }

  List<ObjectNode> whole() {
    List<ObjectNode> whole = new ArrayList<>();
    for (Call call : calls) {
      ObjectNode json = call.fields.put("index", whole.size()).put("type", "function");
      json.put("id", call.id.isEmpty() ? newId() : call.id);
      json.putObject("function").put("name", call.name).put("arguments", call.arguments.toString());
      whole.add(json);
    }
    return whole;
  }

  private @Nullable Call continuedBy(Delta delta) {
    Call latest = null;
    Call sameId = null;
    for (Call call : calls) {
      if (call.first.choice() == delta.choice()
          && (delta.index() == NO_INDEX || call.first.index() == delta.index())) {
        latest = call;
        sameId = !delta.id().isEmpty() && call.id.equals(delta.id()) ? call : sameId;
      }
    }
    if (sameId != null) {
      return sameId;
    }
    return latest == null || startsAnother(delta, latest) ? null : latest;
  }

  private static boolean startsAnother(Delta delta, Call latest) {
    if (delta.name().isBlank() || latest.name.isBlank()) {
      return false;
    }
    if (!delta.id().isEmpty() && !latest.id.isEmpty()) {
      return true;
    }
    // With no id to tell them apart, only a second name with arguments of its own starts a call.
    if (!delta.arguments().startsWith("{")) {
      return false;
    }
    String known = latest.arguments.toString();
    return JsonText.parse(known) instanceof ObjectNode arguments
        && (!delta.name().equals(latest.name)
            || (!arguments.isEmpty() && !known.equals(delta.arguments())));
  }

  /** Nine letters and digits, the only form that Mistral's models take. */
  private static String newId() {
    return UUID.randomUUID().toString().replace("-", "").substring(0, 9);
  }
}
