package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.scripted.ModelRequest.Protocol;
import dev.aitransport.scripted.ModelRequest.Turn;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The protocol that a request's URL names, with that protocol's parser, rules and dialect. */
record Route(Protocol protocol, String path, String query) {
  private static final Pattern GEMINI_METHOD =
      Pattern.compile("/models/([^/:]+):(?:streamG|g)enerateContent$");

  /** An unknown path is an {@link IllegalArgumentException}. */
  static Route of(String path, String query) {
    return new Route(protocolOf(path), path, query);
  }

  /** A body that cannot be read is an {@link IllegalArgumentException}. */
  ModelRequest parse(String json) {
    JsonNode body =
        Json.parse(json).orElseThrow(() -> new IllegalArgumentException("The body is not JSON"));
    List<Turn> turns =
        switch (protocol) {
          case OPENAI, ANTHROPIC -> MessagesParser.turns(body);
          case GEMINI -> GeminiParser.turns(body);
          case OLLAMA -> OllamaParser.turns(body);
          case OPENAI_RESPONSES -> ResponsesParser.turns(body);
        };
    List<String> tools =
        protocol == Protocol.GEMINI ? GeminiParser.toolNames(body) : MessagesParser.toolNames(body);
    return new ModelRequest(protocol, body, List.copyOf(turns), tools);
  }

  Optional<String> violation(ModelRequest request) {
    return notStreaming(request.body())
        .or(() -> TurnRules.noTurns(request.turns()))
        .or(() -> providersViolation(request));
  }

  Dialect dialect(ModelRequest request) {
    String model = model(request);
    return switch (protocol) {
      case OPENAI -> new OpenAiDialect(model);
      case ANTHROPIC -> new AnthropicDialect(model);
      case GEMINI -> new GeminiDialect(model);
      case OLLAMA -> new OllamaDialect(model);
      case OPENAI_RESPONSES -> new ResponsesDialect(model);
    };
  }

  private Optional<String> providersViolation(ModelRequest request) {
    return switch (protocol) {
      case OPENAI -> OpenAiRules.violation(request);
      case ANTHROPIC -> AnthropicRules.violation(request);
      case GEMINI -> GeminiRules.violation(request.body(), model(request));
      case OLLAMA -> OllamaRules.violation(request.body());
      case OPENAI_RESPONSES -> ResponsesRules.violation(request.body());
    };
  }

  private Optional<String> notStreaming(JsonNode body) {
    if (protocol == Protocol.GEMINI) {
      return path.endsWith(":streamGenerateContent") && query.contains("alt=sse")
          ? Optional.empty()
          : Optional.of("The scripted model only streams: use :streamGenerateContent?alt=sse");
    }
    boolean streamsByDefault = protocol == Protocol.OLLAMA;
    return body.path("stream").asBoolean(streamsByDefault)
        ? Optional.empty()
        : Optional.of("The scripted model only streams: set \"stream\": true");
  }

  private String model(ModelRequest request) {
    Matcher gemini = GEMINI_METHOD.matcher(path);
    return gemini.find() ? gemini.group(1) : request.body().path("model").asText("scripted");
  }

  private static Protocol protocolOf(String path) {
    if (path.endsWith("/chat/completions")) {
      return Protocol.OPENAI;
    }
    if (path.endsWith("/messages")) {
      return Protocol.ANTHROPIC;
    }
    if (path.endsWith("/responses")) {
      return Protocol.OPENAI_RESPONSES;
    }
    if (path.endsWith("/api/chat")) {
      return Protocol.OLLAMA;
    }
    if (GEMINI_METHOD.matcher(path).find()) {
      return Protocol.GEMINI;
    }
    throw new IllegalArgumentException(
        "Use /v1/chat/completions, /v1/responses, /v1/messages, /api/chat or"
            + " /v1/models/NAME:streamGenerateContent, not "
            + path);
  }
}
