package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.scripted.ModelRequest.Protocol;

/** The JSON in which each provider reports a failure. */
final class ErrorBodies {
  private ErrorBodies() {}

  static String of(Protocol protocol, int status, String message) {
    String type = status < 500 ? "invalid_request_error" : "api_error";
    return switch (protocol) {
      case OPENAI, OPENAI_RESPONSES -> openAi(type, message);
      case ANTHROPIC -> typed(type, message);
      case GEMINI -> google(status, message);
      case OLLAMA -> Json.write(Json.object().put("error", message));
    };
  }

  /** Anthropic's shape, which OpenAI's clients understand too. */
  static String typed(String type, String message) {
    return Json.write(Json.typed("error").set("error", Json.typed(type).put("message", message)));
  }

  private static String openAi(String type, String message) {
    ObjectNode error = Json.typed(type).put("message", message).putNull("param").putNull("code");
    return Json.write(Json.object().set("error", error));
  }

  private static String google(int status, String message) {
    String name =
        switch (status) {
          case 400 -> "INVALID_ARGUMENT";
          case 401 -> "UNAUTHENTICATED";
          case 403 -> "PERMISSION_DENIED";
          case 404 -> "NOT_FOUND";
          case 429 -> "RESOURCE_EXHAUSTED";
          case 500 -> "INTERNAL";
          case 503 -> "UNAVAILABLE";
          case 504 -> "DEADLINE_EXCEEDED";
          default -> "UNKNOWN";
        };
    ObjectNode body = Json.object();
    body.putObject("error").put("code", status).put("message", message).put("status", name);
    return Json.write(body);
  }
}
