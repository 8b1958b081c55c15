package dev.aitransport.langchain4j.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.ModelClient.Rejection;
import dev.aitransport.kit.Provider;
import dev.aitransport.kit.PushPublisher;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolFailure;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Toolbox;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.spi.TransportException;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.guardrail.GuardrailException;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.memory.ChatMemoryService;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One reply of an agent that asks an AiService. The service makes each request and judges the
 * answer; the kit's loop decides which calls run, as for a model.
 */
public final class ServiceReply
    implements ModelClient<ChatModelStreamingEvent, ChatMessage>, Toolbox {

  private final ServiceOptions options;
  private final TurnContext turn;
  private final @Nullable Object memoryId;
  private final Executor toolThreads;
  private final Executor threads;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private volatile @Nullable ServiceCall call;
  private volatile @Nullable ChatMessage remembered;
  private volatile boolean ranOwnTools;

  /** {@code memoryId} is null if the application gave none. */
  public ServiceReply(ServiceOptions options, TurnContext turn, @Nullable Object memoryId) {
    this.options = options;
    this.turn = turn;
    this.memoryId = memoryId;
    this.toolThreads = turn.carriedTo(options.loop().toolExecutor());
    this.threads = turn.carriedTo(ToolLoop.blockingThreads());
  }

  /** Returns the prompt, if a service can answer it. */
  public static List<ChatMessage> checked(List<ChatMessage> prompt) {
    if (UserMessage.findLast(prompt).isEmpty()
        || prompt.get(prompt.size() - 1) instanceof AiMessage) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "An AiService can only answer a prompt that ends in a user message, or in the results of the calls that follow one");
    }
    return prompt;
  }

  @Override
  public Flow.Publisher<ChatModelStreamingEvent> stream(List<ChatMessage> prompt) {
    List<ToolExecutionResultMessage> results = ToolRound.resultsAtEndOf(prompt);
    return new PushPublisher<>(
        out -> {
          ServiceCall waiting = call;
          if (waiting == null || results.isEmpty() || !waiting.proceed(results, out)) {
            toolThreads.execute(() -> begin(prompt, out));
          }
        });
  }

  private void begin(List<ChatMessage> prompt, PushPublisher.Emitter<ChatModelStreamingEvent> out) {
    try {
      Asked asked = ask(prompt);
      ServiceParts parts = ServiceParts.of(asked.stream());
      if (parts == null) {
        followFromOutside(prompt, asked, out);
      } else {
        open(parts, asked.branch(), ToolRound.recordedIn(afterQuestion(prompt)))
            .start(options.clientTools(), out);
      }
    } catch (RuntimeException | Error thrown) {
      out.fail(thrown);
    }
  }

  @Override
  public void beforeTools(ChatMessage round) {
    ServiceCall current = call;
    if (current != null) {
      current.beforeTools((AiMessage) round);
      current.tools().expect((AiMessage) round, clientTools());
    }
  }

  @Override
  public void beforeApprovedTools(Supplier<List<ChatMessage>> made) {
    List<ChatMessage> prompt = made.get();
    List<ToolRound> rounds = ToolRound.recordedIn(afterQuestion(prompt));
    ToolRound last = ToolRound.open(rounds.remove(rounds.size() - 1).message());
    rounds.add(last);
    Asked asked = CompletableFuture.supplyAsync(() -> ask(prompt), toolThreads).join();
    ServiceParts parts = ServiceParts.of(asked.stream());
    if (parts == null) {
      throw outOfReach("resume a run");
    }
    ServiceCall resumed = open(parts, asked.branch(), rounds);
    resumed.start(options.clientTools(), null);
    resumed.awaitTools(last);
  }

  private record Asked(TokenStream stream, Branch branch) {}

  private Asked ask(List<ChatMessage> prompt) {
    ServiceCall earlier = call;
    if (earlier != null) {
      earlier.cancel();
    }
    int at = prompt.size() - afterQuestion(prompt).size() - 1;
    UserMessage question = (UserMessage) prompt.get(at);
    Branch branch = new Branch(prompt.subList(0, at), options.keepsMemoryId() ? memoryId : null);
    try {
      return new Asked(
          requireNonNull(
              branch.ask(memory -> options.service().chat(memory, question, turn)),
              "the service's stream"),
          branch);
    } finally {
      whenClosed(branch::release);
    }
  }

  private static List<ChatMessage> afterQuestion(List<ChatMessage> prompt) {
    int start = prompt.size();
    while (!(prompt.get(start - 1) instanceof UserMessage)) {
      start--;
    }
    return prompt.subList(start, prompt.size());
  }

  private ServiceCall open(ServiceParts parts, Branch branch, List<ToolRound> recorded) {
    if (parts.wasStarted()) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "The service's TokenStream has been started; return it without calling start()");
    }
    ServiceMemory used = ServiceMemory.of(parts, branch);
    remembered = used.question();
    if (used.memory() != null) {
      parts.context().initChatMemories(used.memory());
    }
    Object serviceId = parts.invocation().chatMemoryId();
    if (branch.freshId().equals(serviceId) || ChatMemoryService.DEFAULT.equals(serviceId)) {
      parts.useMemoryId(Objects.requireNonNullElse(memoryId, ChatMemoryService.DEFAULT));
    }
    ServiceCall opened = new ServiceCall(parts, branch, recorded, options.loop(), threads);
    call = opened;
    if (closed.isDone()) {
      opened.cancel();
    }
    whenClosed(opened::cancel);
    return opened;
  }

  private void followFromOutside(
      List<ChatMessage> prompt, Asked first, PushPublisher.Emitter<ChatModelStreamingEvent> out) {
    if (options.asksUsers() || !afterQuestion(prompt).isEmpty()) {
      throw outOfReach("have approvals or client tools");
    }
    if (first.branch().isFoundByThread()) {
      throw outOfReach("find its memory by any id but memory.id()");
    }
    // Its model could be one that downloads links, so it must not be given any.
    List<ChatMessage> safe = options.loop().rulesOf(Provider.OTHER).apply(prompt);
    Asked asked = safe.equals(prompt) ? first : ask(safe);
    ServiceMemory.warnIfIgnored(asked.stream().getClass(), asked.branch());
    asked
        .branch()
        .used()
        .forEach(memory -> remembered = new ServiceMemory(memory, true).question());
    ranOwnTools = true;
    new WrappedStream(out, options.loop()).start(asked.stream());
  }

  private static TransportException outOfReach(String what) {
    return new TransportException(
        TransportException.INVALID_ARGUMENT,
        "A service whose stream is wrapped cannot "
            + what
            + "; return the AiService's own TokenStream");
  }

  private void whenClosed(Runnable action) {
    var unused = closed.thenRunAsync(action, threads);
  }

  @Override
  public void close() {
    closed.complete(null);
  }

  /** The model shows only in the service's stream, where {@link ServiceModel} applies its rules. */
  @Override
  public Provider provider() {
    return Provider.UNDECIDED;
  }

  @Override
  public @Nullable Rejection rejectionOf(Throwable failure) {
    return Rejections.of(failure);
  }

  @Override
  public boolean isGuardrail(Throwable failure) {
    return failure instanceof GuardrailException;
  }

  @Override
  public @Nullable ChatMessage rememberedQuestion() {
    return remembered;
  }

  @Override
  public Toolbox tools() {
    return this;
  }

  @Override
  public List<String> agentTools() {
    ServiceCall current = call;
    return current == null ? List.of() : current.tools().names();
  }

  @Override
  public List<String> clientTools() {
    return options.clientTools().stream().map(ToolSpecification::name).toList();
  }

  @Override
  public ToolResult run(ToolCall toolCall) throws Exception {
    ServiceCall current = requireNonNull(call);
    try {
      ToolResult result = current.tools().run(toolCall);
      if (options.asksUsers() && current.tools().changedParameters()) {
        Warnings.once(
            "The tool "
                + toolCall.name()
                + " wrote to its InvocationParameters, and a run that resumes after an approval or a client's result will not have that. Return it in the tool's result, or keep it in a store under the run's id");
      }
      return result;
    } catch (ToolFailure handled) {
      if (handled.textForTheModel() == null && !closed.isDone()) {
        current.abandon(handled.getCause());
      }
      throw handled;
    }
  }

  @Override
  public boolean oneAtATime() {
    return executor() == null;
  }

  @Override
  public @Nullable Executor executor() {
    ServiceCall current = call;
    return current == null ? null : current.tools().threads();
  }

  @Override
  public boolean endsReply(List<ToolResult> results) {
    return ranOwnTools;
  }
}
