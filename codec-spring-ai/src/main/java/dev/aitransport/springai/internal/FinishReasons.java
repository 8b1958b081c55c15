package dev.aitransport.springai.internal;

import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;

/** Reads the finish reasons of Spring AI's provider modules, which each use their own words. */
final class FinishReasons {
  private FinishReasons() {}

  /** Returns null if the response does not end the answer. */
  static @Nullable FinishReason of(@Nullable ChatResponse response) {
    FinishReason reason = null;
    if (response != null) {
      for (Generation generation : Responses.firstChoice(response)) {
        String word = generation.getMetadata().getFinishReason();
        reason = word == null || word.isBlank() ? reason : parse(word);
      }
    }
    return reason;
  }

  private static @Nullable FinishReason parse(String word) {
    return switch (word.toLowerCase(Locale.ROOT)) {
      case "null", "unknown", "_unknown", "finish_reason_unspecified" -> null;
      case "stop", "end_turn", "stop_sequence", "complete", "returndirect" -> FinishReason.STOP;
      case "tool_calls", "tool_call", "tool_use", "function_call" -> FinishReason.TOOL_CALLS;
      case "length", "max_tokens", "model_length", "model_context_window_exceeded" ->
          FinishReason.LENGTH;
      case "content_filter",
          "content_filtered",
          "refusal",
          "safety",
          "recitation",
          "guardrail_intervened" ->
          FinishReason.CONTENT_FILTER;
      case "error", "malformed_function_call" -> FinishReason.ERROR;
      default -> FinishReason.OTHER;
    };
  }
}
