package dev.aitransport.langchain4j.internal;

import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.SystemMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.service.memory.ChatMemoryService;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The memory that a service turned out to use for a turn.
 *
 * @param memory null if it has none
 * @param holdsBranch false if the service goes its own way
 */
record ServiceMemory(@Nullable ChatMemory memory, boolean holdsBranch) {

  /** Finds it, and sees to a service that has ignored the branch. */
  static ServiceMemory of(ServiceParts parts, Branch branch) {
    ChatMemoryService memories = parts.context().chatMemoryService;
    Class<?> service = parts.context().aiServiceClass;
    if (memories == null) {
      warnIfIgnored(service, branch);
      return new ServiceMemory(null, false);
    }
    Object id = parts.invocation().chatMemoryId();
    ChatMemory found = memories.getOrCreateChatMemory(id);
    boolean madeForThisTurn = branch.freshId().equals(id) && memories.getChatMemory(id) != null;
    if (madeForThisTurn) {
      memories.evictChatMemory(id);
    }
    if (found instanceof BranchMemories.Memory provided) {
      return new ServiceMemory(provided.usedFor(branch), true);
    }
    if (!branch.used().isEmpty()) {
      return new ServiceMemory(found, true);
    }
    if (madeForThisTurn
        && found.messages().stream().filter(one -> !(one instanceof SystemMessage)).count() == 1) {
      warn(service, "gets the conversation too late for its retrieval and input guardrails");
      return new ServiceMemory(fillLate(found, parts, branch), true);
    }
    warn(
        service,
        "keeps a conversation of its own, so it repeats a regenerated question, keeps an edited one, and mixes all conversations that have the same id");
    return new ServiceMemory(found, false);
  }

  /** For a service with no memory, or with one that is out of reach. */
  static void warnIfIgnored(Class<?> service, Branch branch) {
    if (branch.used().isEmpty() && !branch.isEmpty()) {
      warn(service, "does not use the turn's memory, so it forgets or repeats the conversation");
    }
  }

  /** The service has begun a new memory of its own under the turn's id. */
  private static ChatMemory fillLate(ChatMemory own, ServiceParts parts, Branch branch) {
    List<ChatMessage> begun = List.copyOf(own.messages());
    own.clear();
    TurnMemory filled = branch.fill(own, id -> own);
    SystemMessage.findFirst(begun).ifPresent(filled::add);
    parts.sendBeforeQuestion(filled.messages());
    UserMessage.findLast(begun).ifPresent(filled::add);
    return filled;
  }

  private static void warn(Class<?> service, String consequence) {
    Warnings.once(
        "The AiService behind %s %s. Build it with chatMemoryProvider(LangChain4jAgent.chatMemoryProvider(yours)), or in each turn with chatMemory(memory)"
            .formatted(service.getName(), consequence));
  }

  /** The service has put the question in its memory by the time that it returns its stream. */
  @Nullable UserMessage question() {
    List<ChatMessage> held = memory != null && holdsBranch ? memory.messages() : List.of();
    return !held.isEmpty() && held.get(held.size() - 1) instanceof UserMessage last ? last : null;
  }
}
