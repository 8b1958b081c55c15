package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.scripted.ModelRequest.Call;
import dev.aitransport.scripted.ModelRequest.Protocol;
import dev.aitransport.scripted.ModelRequest.Role;
import dev.aitransport.scripted.ModelRequest.Turn;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The checks that providers make on a prompt before they answer it. */
final class PromptRules {
  private PromptRules() {}

  static Optional<String> violation(ModelRequest request) {
    if (!request.body().path("stream").asBoolean()) {
      return Optional.of("The scripted model only streams: set \"stream\": true");
    }
    if (request.turns().isEmpty()) {
      return Optional.of("The prompt has no messages");
    }
    return emptyMessage(request)
        .or(() -> malformedCall(request.turns()))
        .or(() -> unpairedCall(request.turns()))
        .or(() -> request.protocol() == Protocol.ANTHROPIC ? badBlock(request) : Optional.empty());
  }

  private static Optional<String> emptyMessage(ModelRequest request) {
    return request.turns().stream()
        .filter(turn -> turn.role() != Role.TOOL && turn.text().isEmpty())
        .filter(turn -> turn.calls().isEmpty() && turn.attachments() == 0)
        .findFirst()
        .map(turn -> "A message with the role " + turn.role() + " is empty");
  }

  private static Optional<String> malformedCall(List<Turn> turns) {
    return turns.stream()
        .flatMap(turn -> turn.calls().stream())
        .filter(call -> call.id().isEmpty() || call.name().isEmpty() || !takesAnObject(call))
        .findFirst()
        .map(call -> "Tool call '" + call.id() + "' needs an id, a name and a JSON object");
  }

  private static boolean takesAnObject(Call call) {
    return Json.parse(call.arguments()).filter(JsonNode::isObject).isPresent();
  }

  private static Optional<String> unpairedCall(List<Turn> turns) {
    Set<String> waiting = new LinkedHashSet<>();
    for (Turn turn : turns) {
      if (turn.role() == Role.TOOL) {
        if (!waiting.remove(turn.answers())) {
          return Optional.of("Tool result '" + turn.answers() + "' answers no open tool call");
        }
      } else if (!waiting.isEmpty()) {
        break;
      }
      for (Call call : turn.calls()) {
        if (!waiting.add(call.id())) {
          return Optional.of("Two tool calls have the id '" + call.id() + "'");
        }
      }
    }
    return waiting.isEmpty()
        ? Optional.empty()
        : Optional.of("Tool calls " + waiting + " are not followed by their results");
  }

  private static Optional<String> badBlock(ModelRequest request) {
    for (JsonNode message : request.body().path("messages")) {
      JsonNode content = message.path("content");
      boolean blank = content.isTextual() && content.asText().isBlank();
      for (JsonNode block : content) {
        String type = block.path("type").asText();
        blank |= type.equals("text") && block.path("text").asText().isBlank();
        if (type.equals("thinking") && block.path("signature").asText("").isEmpty()) {
          return Optional.of("A thinking block has no signature");
        }
      }
      if (blank) {
        return Optional.of("A text block is empty or only white space");
      }
    }
    return Optional.empty();
  }
}
