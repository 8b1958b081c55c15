package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads one response line by line before Spring AI's client does, because the clients do not report
 * how a stream ended. This class reads Anthropic's and Ollama's, which need no repair.
 */
class ResponseLines {
  private static final String DATA = "data:";

  private volatile boolean understood;
  private volatile @Nullable String finishReason;
  private volatile @Nullable JsonNode error;

  /** Returns the text that the client gets in place of a line, with its line ends. */
  String read(String line) {
    if (!(JsonText.parse(dataOf(line)) instanceof ObjectNode event)) {
      return line + "\n";
    }
    understood = true;
    if (event.hasNonNull("error")) {
      error = event.get("error");
    }
    List<ObjectNode> repaired = read(event);
    return repaired == null ? line + "\n" : asEvents(repaired);
  }

  /**
   * Notes an event's finish reason. Returns the events to send in its place, or null to keep it.
   */
  @Nullable List<ObjectNode> read(ObjectNode event) {
    finish(event.path("delta").path("stop_reason").asText(""));
    if (event.path("done").asBoolean()) {
      String reason = event.path("done_reason").asText("");
      finish(reason.isBlank() ? "stop" : reason);
    }
    return null;
  }

  /** Returns the text that was held back, now that the response has no more lines. */
  String end() {
    return "";
  }

  final void finish(String reason) {
    if (!reason.isBlank()) {
      finishReason = reason;
    }
  }

  /** Whether any line was an event. If not, only the client knows how the stream ended. */
  final boolean understood() {
    return understood;
  }

  /** Returns the provider's own word for why it stopped, or null if it has not. */
  final @Nullable String finishReason() {
    return finishReason;
  }

  /** Returns the error that the provider sent within the stream. */
  final @Nullable JsonNode error() {
    return error;
  }

  static String dataOf(String line) {
    return (line.startsWith(DATA) ? line.substring(DATA.length()) : line).strip();
  }

  static String asEvents(List<ObjectNode> events) {
    return events.stream()
        .map(event -> DATA + " " + JsonText.writeAscii(event) + "\n\n")
        .collect(Collectors.joining());
  }
}
