package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.scripted.ModelRequest.Protocol;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gemini's stream, in which each event is a response with the next parts of one candidate. */
final class GeminiDialect implements Dialect {
  private final String model;
  private final WholeCalls calls = new WholeCalls();
  private @Nullable String heldSignature;
  private boolean sentCall;

  GeminiDialect(String model) {
    this.model = model;
  }

  @Override
  public List<Event> begin(int inputTokens) {
    return List.of();
  }

  @Override
  public List<Event> text(String delta) {
    return List.of(event(textPart(delta)));
  }

  @Override
  public List<Event> reasoning(String delta) {
    return List.of(event(textPart(delta).put("thought", true)));
  }

  /** Gemini signs the next call or, in a response without one, the last part. */
  @Override
  public List<Event> signature(String signature) {
    List<Event> earlier = heldSignature == null ? List.of() : List.of(event(signed(textPart(""))));
    heldSignature = signature;
    return earlier;
  }

  @Override
  public List<Event> toolDelta(ToolDelta delta) {
    return calls.add(delta).stream().map(this::callEvent).toList();
  }

  @Override
  public List<Event> endToolCall() {
    return calls.takeWithoutArguments().stream().map(this::callEvent).toList();
  }

  @Override
  public String wordFor(Script.Finish reason) {
    return switch (reason) {
      case STOP -> "STOP";
      case TOOL_CALLS -> calls.hasMalformed() ? "MALFORMED_FUNCTION_CALL" : "STOP";
      case LENGTH -> "MAX_TOKENS";
      case CONTENT_FILTER -> "SAFETY";
    };
  }

  @Override
  public List<Event> finish(String word, Usage usage) {
    ObjectNode last = response(usage);
    last.putArray("candidates").add(candidate(signed(textPart(""))).put("finishReason", word));
    return List.of(new Event(null, Json.write(last)));
  }

  @Override
  public List<Event> blockPrompt(Usage usage) {
    ObjectNode blocked = response(usage);
    blocked.putObject("promptFeedback").put("blockReason", "PROHIBITED_CONTENT");
    return List.of(new Event(null, Json.write(blocked)));
  }

  @Override
  public List<Event> error(String message) {
    return List.of(new Event(null, ErrorBodies.of(Protocol.GEMINI, 503, message)));
  }

  private Event callEvent(WholeCalls.WholeCall call) {
    if (!sentCall && heldSignature == null && GeminiRules.signsCalls(model)) {
      heldSignature = BuiltInAnswers.SIGNATURE;
    }
    sentCall = true;
    ObjectNode part = Json.object();
    part.putObject("functionCall").put("name", call.name()).set("args", call.arguments());
    return event(signed(part));
  }

  private ObjectNode signed(ObjectNode part) {
    if (heldSignature != null) {
      // The field holds bytes, and Google's client fails on anything but base64.
      byte[] bytes = heldSignature.getBytes(StandardCharsets.UTF_8);
      part.put("thoughtSignature", Base64.getEncoder().encodeToString(bytes));
      heldSignature = null;
    }
    return part;
  }

  private Event event(ObjectNode part) {
    ObjectNode response = response();
    response.putArray("candidates").add(candidate(part));
    return new Event(null, Json.write(response));
  }

  private ObjectNode response(Usage usage) {
    ObjectNode response = response();
    response
        .putObject("usageMetadata")
        .put("promptTokenCount", usage.inputTokens())
        .put("candidatesTokenCount", usage.outputTokens())
        .put("totalTokenCount", usage.totalTokens());
    return response;
  }

  private ObjectNode response() {
    return Json.object().put("responseId", "scripted").put("modelVersion", model);
  }

  private static ObjectNode candidate(ObjectNode part) {
    ObjectNode candidate = Json.object().put("index", 0);
    candidate.putObject("content").put("role", "model").putArray("parts").add(part);
    return candidate;
  }

  private static ObjectNode textPart(String text) {
    return Json.object().put("text", text);
  }
}
