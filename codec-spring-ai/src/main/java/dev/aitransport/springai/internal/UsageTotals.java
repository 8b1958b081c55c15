package dev.aitransport.springai.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.metadata.ChatResponseMetadata;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.support.UsageCalculator;

/** Adds up the tokens of one reply's rounds, as advisors outside Spring AI's loop expect. */
final class UsageTotals {
  private volatile @Nullable ChatResponse ofEarlierRounds;
  private volatile @Nullable ChatResponse latest;

  void nextRound() {
    ofEarlierRounds = latest;
  }

  /** Returns the response with the tokens of the earlier rounds added to its own, if it has any. */
  ChatResponse addTo(ChatResponse response) {
    ChatResponseMetadata own = response.getMetadata();
    if (UsageCalculator.isEmpty(own.getUsage())) {
      return response;
    }
    ChatResponse earlier = ofEarlierRounds;
    if (earlier == null) {
      latest = response;
      return response;
    }
    ChatResponseMetadata.Builder summed =
        ChatResponseMetadata.builder()
            .id(own.getId())
            .model(own.getModel())
            .rateLimit(own.getRateLimit())
            .promptMetadata(own.getPromptMetadata())
            .usage(UsageCalculator.getCumulativeUsage(own.getUsage(), earlier));
    own.entrySet().forEach(entry -> summed.keyValue(entry.getKey(), entry.getValue()));
    ChatResponse total = new ChatResponse(response.getResults(), summed.build());
    latest = total;
    return total;
  }

  /** Returns a response with nothing but the tokens so far, or null if there are none. */
  @Nullable ChatResponse soFar() {
    ChatResponse last = latest;
    return last == null ? null : new ChatResponse(List.of(), last.getMetadata());
  }
}
