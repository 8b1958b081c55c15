package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Joins tool-call deltas, for protocols that send a call in one piece with parsed arguments. */
final class WholeCalls {
  record WholeCall(String name, JsonNode arguments) {}

  private static final class Draft {
    String name = "";
    final StringBuilder arguments = new StringBuilder();
  }

  private final Map<Integer, Draft> drafts = new LinkedHashMap<>();
  private int index;

  /** The call, if this delta completes its arguments. */
  List<WholeCall> add(Dialect.ToolDelta delta) {
    String name = delta.name() == null ? "" : delta.name();
    if (delta.index() != null) {
      index = delta.index();
    } else if (!name.isEmpty()) {
      index++;
    }
    Draft draft = drafts.computeIfAbsent(index, unused -> new Draft());
    draft.name = name.isEmpty() ? draft.name : name;
    draft.arguments.append(delta.arguments() == null ? "" : delta.arguments());
    Optional<JsonNode> arguments =
        Json.parse(draft.arguments.toString()).filter(JsonNode::isObject);
    if (arguments.isEmpty() || draft.name.isEmpty()) {
      return List.of();
    }
    drafts.remove(index);
    return List.of(new WholeCall(draft.name, arguments.get()));
  }

  /** The calls that got no arguments, once it is known that none will come. */
  List<WholeCall> takeWithoutArguments() {
    List<Draft> bare =
        drafts.values().stream().filter(draft -> draft.arguments.toString().isBlank()).toList();
    drafts.values().removeAll(bare);
    return bare.stream()
        .filter(draft -> !draft.name.isEmpty())
        .map(draft -> new WholeCall(draft.name, Json.object()))
        .toList();
  }

  /** Whether a call is held back because it lacks a name or its arguments are not an object. */
  boolean hasMalformed() {
    return drafts.values().stream().anyMatch(draft -> !draft.arguments.toString().isBlank());
  }
}
