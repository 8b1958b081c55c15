package dev.aitransport.springai.internal;

import java.util.List;
import org.springframework.ai.chat.client.ChatClientMessageAggregator;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.api.BaseAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.chat.model.ChatResponse;
import reactor.core.publisher.Flux;

/**
 * Lets a chat-memory advisor store each question and final answer, but not add to the prompt. The
 * channel already gives the history, and only it knows what was edited or regenerated.
 */
final class RecordingMemory {
  private RecordingMemory() {}

  static StreamAdvisor around(BaseAdvisor memory) {
    return new InlineAdvisor(
        memory.getName(), memory.getOrder(), (request, chain) -> record(memory, request, chain));
  }

  private static Flux<ChatClientResponse> record(
      BaseAdvisor memory, ChatClientRequest request, StreamAdvisorChain chain) {
    if (!request.context().containsKey(ChatMemory.CONVERSATION_ID)) {
      return chain.nextStream(request);
    }
    List<Message> prompt = request.prompt().getInstructions();
    if (prompt.get(prompt.size() - 1) instanceof UserMessage) {
      memory.before(request, chain);
    }
    return new ChatClientMessageAggregator()
        .aggregateChatClientResponse(
            chain.nextStream(request),
            round -> {
              ChatResponse answer = round.chatResponse();
              if (answer != null && !answer.hasToolCalls()) {
                memory.after(round, chain);
              }
            });
  }
}
