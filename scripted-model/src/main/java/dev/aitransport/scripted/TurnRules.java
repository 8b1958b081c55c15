package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.scripted.ModelRequest.Call;
import dev.aitransport.scripted.ModelRequest.Role;
import dev.aitransport.scripted.ModelRequest.Turn;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The checks on a prompt's turns that more than one protocol makes. */
final class TurnRules {
  private TurnRules() {}

  static Optional<String> noTurns(List<Turn> turns) {
    return turns.isEmpty() ? Optional.of("The prompt has no messages") : Optional.empty();
  }

  /** What both OpenAI's chat completions and Anthropic refuse. */
  static Optional<String> malformedHistory(List<Turn> turns) {
    return emptyMessage(turns).or(() -> malformedCall(turns)).or(() -> unpairedCall(turns));
  }

  /** What the chat templates of Mistral and Gemma models refuse. */
  static Optional<String> outOfTurn(List<Turn> turns) {
    Role due = Role.USER;
    Role previous = Role.SYSTEM;
    for (Turn turn : turns) {
      Role role = turn.role();
      if (role == Role.USER && previous == Role.TOOL) {
        return Optional.of("A user message must not directly follow a tool result");
      }
      if (role == Role.USER || (role == Role.ASSISTANT && turn.calls().isEmpty())) {
        if (role != due) {
          return Optional.of("Questions and answers must alternate, starting with a user message");
        }
        due = role == Role.USER ? Role.ASSISTANT : Role.USER;
      }
      previous = role;
    }
    return Optional.empty();
  }

  private static Optional<String> emptyMessage(List<Turn> turns) {
    return turns.stream()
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
}
