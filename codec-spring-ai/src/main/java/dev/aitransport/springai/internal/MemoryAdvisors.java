package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.SystemMessage;
import org.springframework.ai.document.DocumentWriter;
import reactor.core.publisher.Flux;

/**
 * Runs a client's memory advisors for one turn. Each is a copy, whose store takes the past from the
 * channel, since only that knows what was edited or regenerated, and records nothing twice.
 */
final class MemoryAdvisors {
  private static final Set<String> TYPES = Set.of("BaseChatMemoryAdvisor", "MemoryAdvisor");

  private final TurnPrompt prompt;
  private final AgentHabits habits;
  private final MemoryTurn turn;
  private final AdvisedQuestion question;
  private final ClientChain chain;
  private final @Nullable StreamAdvisor first;
  private final boolean supplyThePast;
  private final AtomicReference<SpokenRound> answer = new AtomicReference<>(new SpokenRound());
  private volatile boolean reached;

  MemoryAdvisors(
      ClientChain chain,
      TurnPrompt prompt,
      AgentHabits habits,
      MemoryTurn turn,
      AdvisedQuestion question) {
    this.prompt = prompt;
    this.habits = habits;
    this.turn = turn;
    this.question = question;
    this.first =
        Stream.concat(chain.outer().stream(), chain.inner().stream())
            .filter(MemoryAdvisors::isOne)
            .findFirst()
            .orElse(null);
    this.supplyThePast = !habits.wholeConversation() && first != null;
    this.chain =
        chain.withEach(
            advisor -> isOne(advisor) ? adapt(advisor, chain.inner().contains(advisor)) : advisor);
  }

  static boolean isOne(StreamAdvisor advisor) {
    return SpringAiVersion.isAny(advisor, TYPES);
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
    return requireNonNull(answer.getAndSet(new SpokenRound())).text();
  }

  /** Returns what the first advisor is given. */
  List<Message> request() {
    return supplyThePast ? prompt.systemAndQuestion() : prompt.upToQuestion();
  }

  /** Returns what the loop begins with, of what the outer advisors made of the request. */
  List<Message> enteringLoop(List<Message> advised) {
    if (!supplyThePast) {
      return advised;
    }
    List<Message> messages = prompt.steeredIn(advised);
    if (SpringAiVersion.IS_1) {
      // Its memory advisor puts the past first, where many chat templates refuse it.
      messages.sort(Comparator.comparing(message -> !(message instanceof SystemMessage)));
    }
    return messages;
  }

  /** Returns whether later prompts should lack a question, after its answer. */
  boolean missedTheQuestion(boolean reachedModel) {
    return !habits.wholeConversation() && !(supplyThePast ? reached : reachedModel);
  }

  private StreamAdvisor adapt(StreamAdvisor advisor, boolean insideLoop) {
    StreamAdvisor memory =
        Fields.areFinalIn(advisor)
            ? (StreamAdvisor) Fields.copy(advisor, (field, own) -> storeFor(field, own, insideLoop))
            : advisor;
    return new InlineAdvisor(
        advisor.getName(),
        advisor.getOrder(),
        (request, rest) -> {
          reached = true;
          question.reachedMemory(request.prompt());
          Flux<ChatClientResponse> responses = memory.adviseStream(request, rest);
          return advisor.equals(first) ? responses.doOnNext(this::listenTo) : responses;
        });
  }

  private void listenTo(ChatClientResponse response) {
    Optional.ofNullable(response.chatResponse()).ifPresent(requireNonNull(answer.get())::read);
  }

  private Object storeFor(Field field, Object own, boolean insideLoop) {
    Class<?> type = field.getType();
    if (type == ChatMemory.class) {
      return new RecalledMemory((ChatMemory) own, supplyThePast ? prompt : null, turn, insideLoop);
    }
    return type.isInterface() && DocumentWriter.class.isAssignableFrom(type) && !insideLoop
        ? VectorMemory.around(own, type, turn, question)
        : own;
  }
}
