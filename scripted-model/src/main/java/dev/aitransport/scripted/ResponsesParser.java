package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.scripted.ModelRequest.Call;
import dev.aitransport.scripted.ModelRequest.Role;
import dev.aitransport.scripted.ModelRequest.Turn;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Reads the input items of OpenAI's Responses API. */
final class ResponsesParser {
  private ResponsesParser() {}

  static List<Turn> turns(JsonNode body) {
    List<Turn> turns = new ArrayList<>();
    if (!Json.text(body, "instructions").isEmpty()) {
      turns.add(turn(Role.SYSTEM, body.path("instructions"), ""));
    }
    JsonNode input = body.path("input");
    if (input.isTextual()) {
      turns.add(turn(Role.USER, input, ""));
    }
    for (JsonNode item : input) {
      String callId = Json.text(item, "call_id");
      if (Json.hasType(item, "function_call")) {
        addCall(new Call(callId, Json.text(item, "name"), Json.text(item, "arguments")), turns);
      } else if (Json.hasType(item, "function_call_output")) {
        turns.add(turn(Role.TOOL, item.path("output"), callId));
      } else if (item.has("role")) {
        turns.add(turn(roleOf(Json.text(item, "role")), item.path("content"), ""));
      }
    }
    return turns;
  }

  /** Each call is an item of its own, which belongs with the assistant's items before it. */
  private static void addCall(Call call, List<Turn> turns) {
    int last = turns.size() - 1;
    Turn before =
        last >= 0 && turns.get(last).role() == Role.ASSISTANT
            ? turns.remove(last)
            : new Turn(Role.ASSISTANT, "", List.of(), "", 0);
    List<Call> calls = Stream.concat(before.calls().stream(), Stream.of(call)).toList();
    turns.add(new Turn(Role.ASSISTANT, before.text(), calls, "", before.attachments()));
  }

  private static Role roleOf(String role) {
    if (role.equals("tool")) {
      throw new IllegalArgumentException("Unknown role 'tool': send a function_call_output");
    }
    return MessagesParser.roleOf(role);
  }

  private static Turn turn(Role role, JsonNode content, String answers) {
    long attachments =
        Json.elements(content)
            .filter(part -> Json.hasType(part, "input_image") || Json.hasType(part, "input_file"))
            .count();
    return new Turn(role, MessagesParser.textOf(content), List.of(), answers, (int) attachments);
  }
}
