package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.scripted.ModelRequest.Call;
import dev.aitransport.scripted.ModelRequest.Role;
import dev.aitransport.scripted.ModelRequest.Turn;
import java.util.ArrayList;
import java.util.List;

/** Reads Gemini's contents. */
final class GeminiParser {
  private static final List<String> RESULT_WRAPPERS = List.of("response", "result", "output");

  private GeminiParser() {}

  static List<Turn> turns(JsonNode body) {
    List<Turn> turns = new ArrayList<>();
    String system = GeminiContent.of(GeminiContent.field(body, "systemInstruction")).text();
    if (!system.isEmpty()) {
      turns.add(new Turn(Role.SYSTEM, system, List.of(), "", 0));
    }
    CallPairing pairing = new CallPairing();
    for (GeminiContent content : GeminiContent.allIn(body)) {
      switch (content.role()) {
        case "model" -> turns.add(modelTurn(content, pairing));
        case "user", "function", "" -> turns.addAll(userTurns(content, pairing));
        default -> throw new IllegalArgumentException("Unknown role '" + content.role() + "'");
      }
    }
    return turns;
  }

  static List<String> toolNames(JsonNode body) {
    return GeminiContent.repeated(body, "tools")
        .flatMap(tool -> GeminiContent.repeated(tool, "functionDeclarations"))
        .map(function -> Json.text(function, "name"))
        .toList();
  }

  private static Turn modelTurn(GeminiContent content, CallPairing pairing) {
    pairing.beginAssistantMessage();
    List<Call> calls = new ArrayList<>();
    for (JsonNode call : content.calls()) {
      calls.add(pairing.call(Json.text(call, "name"), call.path("args")));
    }
    return new Turn(Role.ASSISTANT, content.text(), List.copyOf(calls), "", content.attachments());
  }

  private static List<Turn> userTurns(GeminiContent content, CallPairing pairing) {
    boolean onlyResults = !content.responses().isEmpty() && content.text().isEmpty();
    List<Turn> turns = new ArrayList<>();
    for (JsonNode response : content.responses()) {
      // Clients put a tool's image inside its response, or beside it.
      int beside = onlyResults && turns.isEmpty() ? content.attachments() : 0;
      int attachments = beside + GeminiContent.of(response).attachments();
      String answers = pairing.answer(Json.text(response, "name"));
      String result = unwrap(response.path("response"));
      turns.add(new Turn(Role.TOOL, result, List.of(), answers, attachments));
    }
    if (!onlyResults) {
      turns.add(new Turn(Role.USER, content.text(), List.of(), "", content.attachments()));
    }
    return turns;
  }

  /** A response must be an object, so clients wrap a tool's result in one with a single field. */
  private static String unwrap(JsonNode response) {
    JsonNode result =
        RESULT_WRAPPERS.stream()
            .filter(wrapper -> response.size() == 1 && response.has(wrapper))
            .findFirst()
            .map(response::path)
            .orElse(response);
    return result.isTextual() ? result.asText() : result.toString();
  }
}
