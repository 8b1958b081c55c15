package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.scripted.ModelRequest.Call;
import dev.aitransport.scripted.ModelRequest.Protocol;
import dev.aitransport.scripted.ModelRequest.Role;
import dev.aitransport.scripted.ModelRequest.Turn;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads either protocol's request body. Bad input is an {@link IllegalArgumentException}. */
final class RequestParser {
  private static final Set<String> ATTACHMENTS =
      Set.of("image_url", "input_audio", "file", "image", "document");

  private RequestParser() {}

  static ModelRequest parse(String path, String json) {
    Protocol protocol = protocolOf(path);
    JsonNode body =
        Json.parse(json).orElseThrow(() -> new IllegalArgumentException("The body is not JSON"));
    List<Turn> turns = new ArrayList<>();
    if (!textOf(body.path("system")).isEmpty()) {
      turns.add(new Turn(Role.SYSTEM, textOf(body.path("system")), List.of(), "", 0));
    }
    body.path("messages").forEach(message -> addTurns(message, turns));
    List<String> tools = new ArrayList<>();
    for (JsonNode tool : body.path("tools")) {
      tools.add((tool.has("function") ? tool.path("function") : tool).path("name").asText());
    }
    return new ModelRequest(protocol, body, List.copyOf(turns), List.copyOf(tools));
  }

  private static Protocol protocolOf(String path) {
    if (path.endsWith("/chat/completions")) {
      return Protocol.OPENAI;
    }
    if (path.endsWith("/messages")) {
      return Protocol.ANTHROPIC;
    }
    throw new IllegalArgumentException("Use /v1/chat/completions or /v1/messages, not " + path);
  }

  private static void addTurns(JsonNode message, List<Turn> turns) {
    JsonNode content = message.path("content");
    List<Call> calls = new ArrayList<>();
    for (JsonNode call : message.path("tool_calls")) {
      JsonNode function = call.path("function");
      calls.add(new Call(field(call, "id"), field(function, "name"), field(function, "arguments")));
    }
    int attachments = 0;
    int results = 0;
    for (JsonNode block : content) {
      String type = field(block, "type");
      if (type.equals("tool_use")) {
        calls.add(
            new Call(field(block, "id"), field(block, "name"), block.path("input").toString()));
      } else if (type.equals("tool_result")) {
        String result = textOf(block.path("content"));
        turns.add(new Turn(Role.TOOL, result, List.of(), field(block, "tool_use_id"), 0));
        results++;
      } else if (ATTACHMENTS.contains(type)) {
        attachments++;
      }
    }
    if (results == 0 || results < content.size()) {
      Role role = roleOf(field(message, "role"));
      String answers = field(message, "tool_call_id");
      turns.add(new Turn(role, textOf(content), List.copyOf(calls), answers, attachments));
    }
  }

  private static Role roleOf(String role) {
    return switch (role) {
      case "system", "developer" -> Role.SYSTEM;
      case "user" -> Role.USER;
      case "assistant" -> Role.ASSISTANT;
      case "tool" -> Role.TOOL;
      default -> throw new IllegalArgumentException("Unknown role '" + role + "'");
    };
  }

  private static String textOf(JsonNode content) {
    StringBuilder text = new StringBuilder(content.isTextual() ? content.asText() : "");
    content.forEach(block -> text.append(field(block, "text")));
    return text.toString();
  }

  private static String field(JsonNode node, String name) {
    return node.hasNonNull(name) ? node.path(name).asText() : "";
  }
}
