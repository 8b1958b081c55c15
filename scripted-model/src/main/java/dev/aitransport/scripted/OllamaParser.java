package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.scripted.ModelRequest.Call;
import dev.aitransport.scripted.ModelRequest.Role;
import dev.aitransport.scripted.ModelRequest.Turn;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Reads Ollama's chat messages. */
final class OllamaParser {
  private OllamaParser() {}

  static List<Turn> turns(JsonNode body) {
    CallPairing pairing = new CallPairing();
    List<Turn> turns = new ArrayList<>();
    for (JsonNode message : body.path("messages")) {
      Role role = MessagesParser.roleOf(Json.text(message, "role").toLowerCase(Locale.ROOT));
      if (role == Role.ASSISTANT) {
        pairing.beginAssistantMessage();
      }
      List<Call> calls = new ArrayList<>();
      for (JsonNode call : message.path("tool_calls")) {
        JsonNode function = call.path("function");
        calls.add(pairing.call(Json.text(function, "name"), function.path("arguments")));
      }
      String answers = role == Role.TOOL ? pairing.answer(Json.text(message, "tool_name")) : "";
      String text = Json.text(message, "content");
      turns.add(new Turn(role, text, List.copyOf(calls), answers, message.path("images").size()));
    }
    return turns;
  }
}
