package dev.aitransport.springai.internal;

import dev.aitransport.kit.FinishReasons;
import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;

/** Reads what Spring AI's responses say about the end of an answer. */
final class Endings {
  private Endings() {}

  /** Returns null if the response does not end the answer. */
  static @Nullable FinishReason of(@Nullable ChatResponse response) {
    if (response == null) {
      return null;
    }
    // Ollama's client gives a finish reason only beside both token counts.
    Object done = response.getMetadata().get("done");
    FinishReason reason = done instanceof Boolean isDone && isDone ? FinishReason.STOP : null;
    for (Generation generation : Responses.firstChoice(response)) {
      String word = generation.getMetadata().getFinishReason();
      reason = word == null || word.isBlank() ? reason : parse(word);
    }
    return reason;
  }

  private static @Nullable FinishReason parse(String word) {
    return switch (word.toLowerCase(Locale.ROOT)) {
      case "unknown", "_unknown" -> null;
      case "returndirect", "toolcalllimitexceeded" -> FinishReason.STOP;
      default -> FinishReasons.of(word);
    };
  }
}
