package dev.aitransport.langchain4j.internal;

import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One round of calls, where the service and the kit's loop meet.
 *
 * @param message the model's answer
 * @param reached completes when the service has done all that it does before running tools
 * @param results completes when the loop has them all
 */
record ToolRound(
    AiMessage message,
    CompletableFuture<Void> reached,
    CompletableFuture<List<ToolExecutionResultMessage>> results) {
  static ToolRound open(AiMessage message) {
    return new ToolRound(message, new CompletableFuture<>(), new CompletableFuture<>());
  }

  /** Returns the rounds that follow a prompt's question, each with its results. */
  static List<ToolRound> recordedIn(List<ChatMessage> afterQuestion) {
    List<ToolRound> rounds = new ArrayList<>();
    for (int i = 0; i < afterQuestion.size(); i++) {
      if (afterQuestion.get(i) instanceof AiMessage ai && ai.hasToolExecutionRequests()) {
        ToolRound round = open(ai);
        round
            .results()
            .complete(resultsAtStartOf(afterQuestion.subList(i + 1, afterQuestion.size())));
        rounds.add(round);
      }
    }
    return rounds;
  }

  static List<ToolExecutionResultMessage> resultsAtEndOf(List<ChatMessage> prompt) {
    int start = prompt.size();
    while (start > 0 && prompt.get(start - 1) instanceof ToolExecutionResultMessage) {
      start--;
    }
    return resultsAtStartOf(prompt.subList(start, prompt.size()));
  }

  private static List<ToolExecutionResultMessage> resultsAtStartOf(List<ChatMessage> messages) {
    return messages.stream()
        .takeWhile(ToolExecutionResultMessage.class::isInstance)
        .map(ToolExecutionResultMessage.class::cast)
        .toList();
  }
}
