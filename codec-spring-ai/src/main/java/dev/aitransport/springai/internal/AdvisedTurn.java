package dev.aitransport.springai.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientMessageAggregator;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.prompt.Prompt;
import reactor.core.Exceptions;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * One pass of a turn through the outer advisors. They stream all its rounds as one answer, while
 * the kit asks for a round at a time and runs the tools in between.
 */
final class AdvisedTurn {
  /** What the loop does next: a round of the model, or an answer without it. */
  private interface Step {
    Flux<ChatClientResponse> play(Entry entry);
  }

  /** What reaches the loop from the outer advisors. */
  private record Entry(ChatClientRequest request, ToolAdvisorHooks hooks, ContextView context) {}

  private final ReplyParts reply;
  private final ChatClientRequest request;
  private final AdvisedQuestion question;
  private final MemoryTurn memoryTurn;
  private final MemoryAdvisors memory;
  private final TurnOutput output;
  private final AtomicBoolean started = new AtomicBoolean();
  private final CompletableFuture<Entry> entered = new CompletableFuture<>();
  private final Map<Integer, SpokenRound> spokenAt = new ConcurrentHashMap<>();
  private volatile @Nullable AdvisedRound latestRound;
  private volatile CompletableFuture<Step> next = new CompletableFuture<>();

  /** {@code isRetry} is true if the advisors have had this prompt before. */
  AdvisedTurn(ReplyParts reply, TurnPrompt prompt, boolean isRetry) {
    this.reply = reply;
    this.question = new AdvisedQuestion(new Prompt(prompt.whole()));
    this.memoryTurn = new MemoryTurn(prompt, reply, isRetry);
    this.memory = new MemoryAdvisors(reply.chain(), prompt, reply.habits(), memoryTurn, question);
    this.output = new TurnOutput(reply.sources(), reply.usage());
    this.request =
        new ChatClientRequest(
            new Prompt(reply.messages().addTo(memory.request()), reply.options()),
            new ConcurrentHashMap<>(reply.advisorContext()));
  }

  /** Streams the round that follows these, or what the advisors gave in its place. */
  Flux<ChatResponse> nextRound(List<Message> rounds) {
    return play(entry -> round(entry, rounds));
  }

  /** Streams an answer that the tools gave. */
  Flux<ChatResponse> answer(ChatResponse direct) {
    return play(entry -> Flux.just(new ChatClientResponse(direct, entry.request().context())));
  }

  private Flux<ChatResponse> play(Step step) {
    Flux<ChatResponse> round = output.take();
    CompletableFuture<Step> waiting = next;
    BlockingThreads.of(reply.context())
        .schedule(
            () -> {
              waiting.complete(step);
              start();
            });
    return round;
  }

  /**
   * Lets the outer advisors prepare the request, as the tools of a resumed round need. It blocks.
   *
   * @param rounds those before the resumed one
   */
  void resume(List<Message> rounds) {
    BlockingThreads.of(reply.context()).schedule(this::start);
    CompletableFuture.anyOf(entered, output.ended()).join();
    if (output.failure() != null) {
      throw Exceptions.propagate(output.failure());
    }
    if (entered.isDone()) {
      Entry entry = entered.join();
      Prompt prompt = withTheModelsTools(requestOf(entry, rounds).prompt());
      reply.tools().offer(prompt.getOptions());
      reply.tools().runAfter(prompt, entry.context());
    }
  }

  private void start() {
    if (started.compareAndSet(false, true) && !output.isDisposed()) {
      Flux.defer(() -> memory.chain().streamTurn(request, this::loop))
          .contextWrite(reply.context())
          .subscribe(output);
    }
  }

  /** An advisor that retries comes here again, and gets the current step again. */
  private Flux<ChatClientResponse> loop(ChatClientRequest advised, StreamAdvisorChain rest) {
    return Flux.deferContextual(
        context -> {
          ToolAdvisorHooks hooks = new ToolAdvisorHooks(reply.chain().toolAdvisor(), rest);
          Entry entry = new Entry(hooks.beforeLoop(advised), hooks, context);
          entered.complete(entry);
          return nextStep(entry);
        });
  }

  private Flux<ChatClientResponse> nextStep(Entry entry) {
    return Mono.fromFuture(next, true).flatMapMany(step -> step.play(entry));
  }

  private Flux<ChatClientResponse> round(Entry entry, List<Message> rounds) {
    ChatClientRequest asked = requestOf(entry, rounds);
    reply.tools().runAfter(withTheModelsTools(asked.prompt()), entry.context());
    AdvisedRound round =
        new AdvisedRound(
            memory.chain(), reply.usage(), offered -> reachedModel(offered, entry.context()));
    latestRound = round;
    output.begin(round);
    Flux<ChatClientResponse> responses =
        new ChatClientMessageAggregator()
            .aggregateChatClientResponse(
                round.stream(asked),
                whole -> {
                  if (!entry.hooks().afterRound(whole)) {
                    round.dropCalls();
                  }
                });
    return responses
        .mapNotNull(round::withoutCalls)
        .concatWith(Flux.defer(() -> afterRound(entry, round, rounds.size())));
  }

  private Prompt withTheModelsTools(Prompt prompt) {
    return SpringAiVersion.withToolsOf(reply.chain().model(), prompt);
  }

  private void reachedModel(Prompt offered, ContextView context) {
    question.reachedModel(offered);
    reply.tools().offer(offered.getOptions());
    if (reply.habits().advisorsEachRound()) {
      reply.tools().runAfter(offered, context);
    }
  }

  private Flux<ChatClientResponse> afterRound(Entry entry, AdvisedRound round, int position) {
    if (!reply.eligibility().allows(round.calls(), entry.request(), reply.tools())) {
      round.dropCalls();
    }
    if (!round.waitsForTools()) {
      return entry.hooks().afterLoop();
    }
    if (output.lagsBehind() && reply.tools().willWaitFor(round.calls())) {
      // Advisors give up the text that they hold back only at the end of their stream.
      memoryTurn.suspend();
      return Flux.empty();
    }
    spokenAt.put(position, round.spoken());
    next = new CompletableFuture<>();
    Flux<ChatClientResponse> rest = nextStep(entry);
    output.pause();
    return rest;
  }

  private ChatClientRequest requestOf(Entry entry, List<Message> rounds) {
    Prompt advised = entry.request().prompt();
    List<Message> messages = new ArrayList<>(memory.enteringLoop(advised.getInstructions()));
    for (int i = 0; i < rounds.size(); i++) {
      SpokenRound spoken = rounds.get(i) instanceof AssistantMessage ? spokenAt.get(i) : null;
      messages.add(spoken == null ? rounds.get(i) : spoken.restoredIn(rounds.get(i)));
    }
    return entry
        .hooks()
        .beforeRound(
            new ChatClientRequest(
                new Prompt(messages, advised.getOptions()),
                new ConcurrentHashMap<>(entry.request().context())));
  }

  /** Returns whether an outer advisor has ended the turn while its tools were to run. */
  boolean hasEndedEarly() {
    return output.ended().isDone() && !output.isSpent();
  }

  /**
   * Fails the loop, and waits for the outer advisors to deal with that.
   *
   * @return true if one of them answers in its place
   */
  boolean recoversFrom(RuntimeException failure) throws InterruptedException, ExecutionException {
    next.completeExceptionally(failure);
    output.ended().get();
    return hasEndedEarly() && output.failure() == null;
  }

  boolean isSpent() {
    return output.isSpent();
  }

  boolean modelFailed() {
    AdvisedRound round = output.round();
    return round != null && round.modelFailed();
  }

  /** Returns whether an advisor answered before anything could remember the question. */
  boolean wasTurnedAway() {
    AdvisedRound round = output.round();
    return memory.missedTheQuestion(round == null ? entered.isDone() : round.reachedModel());
  }

  @Nullable Message rememberedQuestion() {
    return question.remembered();
  }

  /** Without a memory advisor, the model's own words count where its question was masked. */
  @Nullable String takeRememberedAnswer() {
    AdvisedRound round = latestRound;
    latestRound = null;
    if (memory.supplyThePast()) {
      return memory.takeAnswer();
    }
    boolean masked = !reply.habits().wholeConversation() && question.remembered() != null;
    return masked && round != null ? round.spoken().text() : null;
  }

  void close() {
    output.dispose();
  }
}
