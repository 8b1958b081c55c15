package dev.aitransport.langchain4j.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.FinishReasons;
import org.jspecify.annotations.Nullable;

/**
 * Reads from a provider's own events how its stream ended. LangChain4j's clients drop {@code
 * [DONE]}, refusals and finish reasons that they do not know, and report "tool calls" whatever the
 * provider said.
 */
final class StreamEnding {
  private final ClientKind client;
  private final StringBuilder refusal = new StringBuilder();
  private @Nullable String reason;
  private @Nullable JsonNode error;
  private boolean clientSawEnd;

  StreamEnding(ClientKind client) {
    this.client = client;
  }

  synchronized void read(@Nullable String data) {
    if (data == null) {
      return;
    }
    if (data.strip().equals("[DONE]")) {
      if (client == ClientKind.OPENAI_CHAT && reason == null) {
        reason = "stop";
      }
      return;
    }
    JsonNode event = JsonTrees.parse(data);
    JsonNode sent = event.path("error");
    if (sent.isTextual() ? !sent.asText().isBlank() : !sent.isEmpty()) {
      error = sent;
    }
    switch (client) {
      case OPENAI_CHAT -> readOpenAiChat(event);
      case OPENAI_RESPONSES -> readResponses(event);
      case ANTHROPIC -> readAnthropic(event);
      case GEMINI -> readGemini(event);
      case OLLAMA -> readOllama(event);
    }
  }

  private void readOpenAiChat(JsonNode event) {
    JsonNode choice = event.path("choices").path(0);
    noteRefusal(choice.path("delta").path("refusal"));
    noteReason(choice.path("finish_reason"));
  }

  private void readResponses(JsonNode event) {
    JsonNode response = event.path("response");
    switch (event.path("type").asText()) {
      case "response.refusal.delta" -> noteRefusal(event.path("delta"));
      case "response.completed" -> endResponse(response, "stop");
      case "response.incomplete" -> endResponse(response, "length");
      case "response.failed", "response.error" -> {
        clientSawEnd = true;
        error = response.hasNonNull("error") ? response.get("error") : event;
      }
      case "error" -> error = event;
      default -> {}
    }
  }

  private void endResponse(JsonNode response, String usualReason) {
    clientSawEnd = true;
    boolean filtered = response.at("/incomplete_details/reason").asText().equals("content_filter");
    reason = filtered ? "content_filter" : usualReason;
    if (response.path("status").asText().equals("failed")) {
      error = response.path("error");
    }
    if (refusal.isEmpty()) {
      response.path("output").findValues("refusal").forEach(this::noteRefusal);
    }
  }

  private void readAnthropic(JsonNode event) {
    noteReason(event.path("delta").path("stop_reason"));
    if (event.path("type").asText().equals("message_stop")) {
      reason = reason == null ? "stop" : reason;
      clientSawEnd = true;
    }
    clientSawEnd |= error != null;
  }

  private void readGemini(JsonNode event) {
    noteReason(event.path("candidates").path(0).path("finishReason"));
    if (event.path("promptFeedback").hasNonNull("blockReason")) {
      reason = "content_filter";
    }
  }

  private void readOllama(JsonNode event) {
    if (event.path("done").asBoolean()) {
      reason = "stop";
      noteReason(event.path("done_reason"));
      clientSawEnd = event.hasNonNull("message");
    }
    clientSawEnd |= error != null;
  }

  private void noteReason(JsonNode word) {
    if (FinishReasons.of(word.textValue()) != null) {
      reason = word.asText();
    }
  }

  private void noteRefusal(JsonNode text) {
    if (text.isTextual()) {
      refusal.append(text.asText());
    }
  }

  /** Returns the provider's word for why it stopped, or null if it failed or has not said. */
  synchronized @Nullable String reason() {
    if (error != null) {
      return null;
    }
    return reason == null || refusal.isEmpty() ? reason : "content_filter";
  }

  /** Returns what the model said in refusing, or the empty string. */
  synchronized String refusal() {
    return refusal.toString();
  }

  /** Returns the error that the provider sent inside the stream. */
  synchronized @Nullable JsonNode error() {
    return error;
  }

  /** Returns whether the client would tell its handler nothing if the stream closed now. */
  synchronized boolean clientStillWaits() {
    return !clientSawEnd && client != ClientKind.OPENAI_CHAT && client != ClientKind.GEMINI;
  }
}
