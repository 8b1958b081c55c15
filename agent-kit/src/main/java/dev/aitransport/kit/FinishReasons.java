package dev.aitransport.kit;

import dev.aitransport.vercel.UIChunk;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads the words with which providers end an answer. */
public final class FinishReasons {
  private FinishReasons() {}

  /** Returns whether a model that stopped for this reason means its calls to be run. */
  public static boolean allowsCalls(UIChunk.@Nullable FinishReason reason) {
    return reason == UIChunk.FinishReason.TOOL_CALLS
        || reason == UIChunk.FinishReason.STOP
        || reason == UIChunk.FinishReason.OTHER;
  }

  /** Returns null if the word ends nothing. A word that is not known is a good ending. */
  public static UIChunk.@Nullable FinishReason of(@Nullable String word) {
    return switch (word == null ? "" : word.strip().toLowerCase(Locale.ROOT)) {
      case "", "null", "finish_reason_unspecified" -> null;
      case "stop", "end_turn", "stop_sequence", "complete", "completed", "eos", "eos_token" ->
          UIChunk.FinishReason.STOP;
      case "tool_calls", "tool_call", "tool_use", "function_call" ->
          UIChunk.FinishReason.TOOL_CALLS;
      case "length",
          "max_tokens",
          "max_output_tokens",
          "model_length",
          "model_context_window_exceeded" ->
          UIChunk.FinishReason.LENGTH;
      case "content_filter",
          "content_filtered",
          "refusal",
          "safety",
          "recitation",
          "blocklist",
          "prohibited_content",
          "spii",
          "image_safety",
          "image_prohibited_content",
          "image_recitation",
          "model_armor",
          "guardrail_intervened" ->
          UIChunk.FinishReason.CONTENT_FILTER;
      case "error", "malformed_function_call" -> UIChunk.FinishReason.ERROR;
      default -> UIChunk.FinishReason.OTHER;
    };
  }
}
