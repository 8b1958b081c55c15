package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.SystemMessage;
import org.springframework.ai.document.DocumentWriter;
import reactor.core.publisher.Flux;

/**
 * Runs a client's memory advisors for one turn. Each is a copy, whose store takes the past from the
 * channel, since only that knows what was edited or regenerated, and records nothing twice.
 */
final class MemoryAdvisors {
  private final TurnPrompt prompt;
  private final MemoryTurn turn;
  private final AdvisedQuestion question;
  private final ClientChain chain;
  private final @Nullable StreamAdvisor first;
  private final boolean supplyThePast;
  private final AtomicReference<SpokenRound> answer = new AtomicReference<>(new SpokenRound());
  private final StoredAnswer stored = new StoredAnswer();
  private final Set<StreamAdvisor> prepared = ConcurrentHashMap.newKeySet();
  private volatile boolean reached;

  MemoryAdvisors(
      ClientChain chain,
      TurnPrompt prompt,
      AgentHabits habits,
      MemoryTurn turn,
      AdvisedQuestion question) {
    this.prompt = prompt;
    this.turn = turn;
    this.question = question;
    List<StreamAdvisor> memories = chain.memoryAdvisors();
    this.first = memories.isEmpty() ? null : memories.get(0);
    this.supplyThePast = !habits.wholeConversation() && first != null;
    this.chain =
        chain.withEach(
            one -> memories.contains(one) ? adapt(one, chain.inner().contains(one)) : one);
  }

  /** Returns the client's chain with the copies in it. */
  ClientChain chain() {
    return chain;
  }

  /** Returns whether prompts hold only what these advisors put in them of earlier turns. */
  boolean supplyThePast() {
    return supplyThePast;
  }

  /** Returns the text that the first of them has passed on since this was last asked. */
  String takeAnswer() {
    return stored.versionOf(requireNonNull(answer.getAndSet(new SpokenRound())).text());
  }

  /** Returns what the first advisor is given. */
  List<Message> request() {
    return supplyThePast ? prompt.systemAndQuestion() : prompt.upToQuestion();
  }

  /** Returns what the loop begins with, of what the outer advisors made of the request. */
  List<Message> enteringLoop(List<Message> advised) {
    if (!supplyThePast) {
      warnIfThePastIsDoubled(advised);
      return advised;
    }
    List<Message> messages = prompt.steeredIn(advised);
    if (SpringAiVersion.IS_1) {
      // Its memory advisor puts the past first, where many chat templates refuse it.
      messages.sort(Comparator.comparing(message -> !(message instanceof SystemMessage)));
    }
    return messages;
  }

  /**
   * Returns whether later prompts should lack a question, after its answer. No mask may have seen
   * it.
   */
  boolean missedTheQuestion(boolean reachedModel) {
    return !(first != null ? reached : reachedModel);
  }

  private StreamAdvisor adapt(StreamAdvisor advisor, boolean insideLoop) {
    StreamAdvisor copy =
        AdvisorParts.copy(advisor, (field, own) -> storeFor(field, own, insideLoop));
    return new InlineAdvisor(
        advisor.getName(),
        advisor.getOrder(),
        (request, rest) -> {
          if (copy == null && prepared.add(advisor)) {
            prepareStoreOf(advisor, request, insideLoop);
          }
          reached = true;
          question.reachedMemory(request.prompt());
          Flux<ChatClientResponse> responses =
              Objects.requireNonNullElse(copy, advisor).adviseStream(request, rest);
          return advisor.equals(first) ? responses.doOnNext(this::listenTo) : responses;
        });
  }

  /** An advisor that runs unchanged recalls its store, which so must hold the right past. */
  private void prepareStoreOf(
      StreamAdvisor advisor, ChatClientRequest request, boolean insideLoop) {
    Warnings.once(
        "The memory advisor %s runs unchanged, so its prompts may hold replaced turns, or an approved question twice. Give the client an advisor that is no proxy, record or lambda, and has only final fields"
            .formatted(advisor.getClass().getName()));
    if (turn.isRecorded()
        && request.context().get(ChatMemory.CONVERSATION_ID) instanceof String id) {
      AdvisorParts.storesIn(advisor)
          .distinct()
          .map(own -> recalled(own, insideLoop))
          .forEach(store -> store.makeRoomFor(id, request.prompt().getUserMessage()));
    }
  }

  private void warnIfThePastIsDoubled(List<Message> advised) {
    List<Message> past = prompt.earlierTurns();
    if (!past.isEmpty() && past.get(past.size() - 1) instanceof AssistantMessage latest) {
      Predicate<Message> isIt = message -> MemoryWindow.saysTheSame(message, latest);
      if (advised.stream().filter(isIt).count() > past.stream().filter(isIt).count()) {
        Warnings.once(
            "An advisor adds earlier turns to a prompt that already has them from the channel. Remove"
                + " it, or make it implement BaseChatMemoryAdvisor and hold a ChatMemory");
      }
    }
  }

  private void listenTo(ChatClientResponse response) {
    Optional.ofNullable(response.chatResponse()).ifPresent(requireNonNull(answer.get())::read);
  }

  private RecalledMemory recalled(ChatMemory own, boolean insideLoop) {
    return new RecalledMemory(
        own, supplyThePast ? prompt : null, turn, insideLoop, question, stored);
  }

  private Object storeFor(Field field, Object own, boolean insideLoop) {
    Class<?> type = field.getType();
    if (type == ChatMemory.class) {
      return recalled((ChatMemory) own, insideLoop);
    }
    return type.isInterface() && DocumentWriter.class.isAssignableFrom(type) && !insideLoop
        ? VectorMemory.around(own, type, turn, question)
        : own;
  }
}
