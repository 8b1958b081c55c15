package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.scripted.ModelRequest.Call;
import dev.aitransport.scripted.ModelRequest.Role;
import dev.aitransport.scripted.ModelRequest.Turn;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads OpenAI's chat messages and Anthropic's, whose shapes do not clash. */
final class MessagesParser {
  private static final Set<String> ATTACHMENTS =
      Set.of("image_url", "input_audio", "file", "image", "document");

  private MessagesParser() {}

  static List<Turn> turns(JsonNode body) {
    List<Turn> turns = new ArrayList<>();
    if (!textOf(body.path("system")).isEmpty()) {
      turns.add(new Turn(Role.SYSTEM, textOf(body.path("system")), List.of(), "", 0));
    }
    body.path("messages").forEach(message -> addTurns(message, turns));
    return turns;
  }

  static List<String> toolNames(JsonNode body) {
    return Json.elements(body.path("tools"))
        .map(tool -> (tool.has("function") ? tool.path("function") : tool).path("name").asText())
        .toList();
  }

  private static void addTurns(JsonNode message, List<Turn> turns) {
    JsonNode content = message.path("content");
    List<Call> calls = new ArrayList<>();
    for (JsonNode call : message.path("tool_calls")) {
      JsonNode function = call.path("function");
      calls.add(
          new Call(
              Json.text(call, "id"),
              Json.text(function, "name"),
              Json.text(function, "arguments")));
    }
    int attachments = 0;
    int results = 0;
    for (JsonNode block : content) {
      String type = Json.text(block, "type");
      if (type.equals("tool_use")) {
        calls.add(
            new Call(
                Json.text(block, "id"), Json.text(block, "name"), block.path("input").toString()));
      } else if (type.equals("tool_result")) {
        String result = textOf(block.path("content"));
        turns.add(new Turn(Role.TOOL, result, List.of(), Json.text(block, "tool_use_id"), 0));
        results++;
      } else if (ATTACHMENTS.contains(type)) {
        attachments++;
      }
    }
    if (results == 0 || results < content.size()) {
      Role role = roleOf(Json.text(message, "role"));
      String answers = Json.text(message, "tool_call_id");
      turns.add(new Turn(role, textOf(content), List.copyOf(calls), answers, attachments));
    }
  }

  static Role roleOf(String role) {
    return switch (role) {
      case "system", "developer" -> Role.SYSTEM;
      case "user" -> Role.USER;
      case "assistant" -> Role.ASSISTANT;
      case "tool" -> Role.TOOL;
      default -> throw new IllegalArgumentException("Unknown role '" + role + "'");
    };
  }

  static String textOf(JsonNode content) {
    StringBuilder text = new StringBuilder(content.isTextual() ? content.asText() : "");
    content.forEach(block -> text.append(Json.text(block, "text")));
    return text.toString();
  }
}
