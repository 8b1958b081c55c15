package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolFailure;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Toolbox;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.metadata.ChatGenerationMetadata;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.model.tool.ToolExecutionResult;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/** The tools of one reply, as the model was last offered them. Advisors may change the offer. */
public final class AgentTools implements Toolbox {
  private static final String NOT_RUN = "The call was not run, because the turn had ended.";

  private final ToolManager manager;
  private final boolean parallel;
  private final Predicate<ToolCall> needsApproval;
  private final Supplier<AdvisedTurn> turn;
  private final Map<String, ToolManager.Answered> answered = new ConcurrentHashMap<>();
  private volatile List<ToolCallback> offered = List.of();
  private volatile Prompt before = new Prompt(List.of());
  private volatile ContextView context = Context.empty();
  private volatile AssistantMessage round = new AssistantMessage("");
  private volatile @Nullable Generation directAnswer;
  private volatile Set<String> denied = Set.of();
  private volatile @Nullable Generation earlierLimit;
  private final Set<String> afterLimit = ConcurrentHashMap.newKeySet();

  /** Offers the model a tool that the agent never runs. */
  public record ClientTool(ToolDefinition definition) implements ToolCallback {
    @Override
    public ToolDefinition getToolDefinition() {
      return definition;
    }

    @Override
    public String call(String arguments) {
      throw new IllegalStateException("The tool " + definition.name() + " runs on the client");
    }
  }

  AgentTools(
      ToolManager manager,
      boolean parallel,
      Predicate<ToolCall> needsApproval,
      Supplier<AdvisedTurn> turn) {
    this.manager = manager;
    this.parallel = parallel;
    this.needsApproval = needsApproval;
    this.turn = turn;
  }

  public static String nameOf(ToolCallback tool) {
    return tool.getToolDefinition().name();
  }

  void offer(@Nullable ChatOptions options) {
    offered = List.copyOf(SpringAiVersion.toolsOf(options));
  }

  /** Sets the prompt that the next calls answer, whose options hold the tools' context. */
  void runAfter(Prompt prompt, ContextView reactorContext) {
    before = prompt;
    context = reactorContext;
  }

  /** Sets the round whose calls are about to be run. */
  void expect(AssistantMessage calling) {
    round = calling;
    answered.clear();
    denied = Set.of();
  }

  /** Returns whether any call in these responses will suspend the run. */
  boolean willWaitFor(List<ChatClientResponse> responses) {
    return callsIn(responses).anyMatch(this::willWait);
  }

  boolean willWaitForAll(List<ChatClientResponse> responses) {
    return callsIn(responses).allMatch(this::willWait);
  }

  private boolean willWait(ToolCall call) {
    return clientTools().contains(call.name()) || needsApproval.test(call);
  }

  private static Stream<ToolCall> callsIn(List<ChatClientResponse> responses) {
    return responses.stream()
        .flatMap(response -> requireNonNull(response.chatResponse()).getResults().stream())
        .flatMap(generation -> generation.getOutput().getToolCalls().stream())
        .map(SpringAiMessages::callOf);
  }

  /**
   * Takes up the prompt's last round, in which a limit may have ended the turn before it waited.
   */
  void resumeAfter(TurnPrompt prompt, @Nullable ChatOptions options) {
    List<Message> rounds = prompt.rounds();
    int at = rounds.size() - 2;
    if (at < 0
        || !(rounds.get(at) instanceof AssistantMessage calling)
        || !(rounds.get(at + 1) instanceof ToolResponseMessage results)) {
      return;
    }
    expect(calling);
    denied = DeniedCalls.idsIn(results);
    Prompt asked = new Prompt(prompt.whole().subList(0, prompt.whole().size() - 2), options);
    for (AssistantMessage.ToolCall made : calling.getToolCalls()) {
      ToolCall call = SpringAiMessages.callOf(made);
      if (earlierLimit != null) {
        afterLimit.add(call.id());
      } else if (results.getResponses().stream()
          .anyMatch(
              one -> one.id().equals(call.id()) && one.responseData().contains("call limit"))) {
        earlierLimit = manager.limitAt(call, promptBefore(call, asked), calling(List.of(call)));
      }
    }
  }

  @Override
  public List<String> agentTools() {
    return namesOf(tool -> !(tool instanceof ClientTool));
  }

  @Override
  public List<String> clientTools() {
    return namesOf(ClientTool.class::isInstance);
  }

  private List<String> namesOf(Predicate<ToolCallback> kind) {
    return offered.stream().filter(kind).map(AgentTools::nameOf).toList();
  }

  private Optional<ToolCallback> named(String name) {
    return offered.stream().filter(tool -> nameOf(tool).equals(name)).findFirst();
  }

  @Override
  public boolean oneAtATime() {
    return !parallel;
  }

  @Override
  public ToolResult run(ToolCall call) throws Exception {
    if (directAnswer != null || afterLimit.contains(call.id()) || turn.get().hasEndedEarly()) {
      return ToolResult.failure(call, NOT_RUN);
    }
    ToolManager.Outcome outcome =
        manager.run(
            named(call.name()).orElseThrow(),
            call,
            promptBefore(call, before),
            calling(List.of(call)),
            context);
    if (outcome instanceof ToolManager.Answered answer) {
      answered.put(call.id(), answer);
      return answer.result();
    }
    if (outcome instanceof ToolManager.OverLimit limit) {
      directAnswer = limit.answer();
      return ToolResult.failure(call, SpringAiMessages.textOf(limit.answer().getOutput()));
    }
    if (outcome instanceof ToolManager.Failed failed) {
      throw failed.toTell() == null
          ? failed.cause()
          : ToolFailure.toldAs(failed.toTell(), failed.cause());
    }
    RuntimeException thrown = ((ToolManager.Fatal) outcome).thrown();
    Exception cause = ToolManager.causeOf(thrown);
    throw turn.get().recoversFrom(thrown) ? cause : ToolFailure.endingReply(cause);
  }

  /**
   * Adds the round's earlier calls, since the manager gets one call at a time and counts results
   * for its limits. Those that have not run yet count too, so an approval cannot pass a limit.
   */
  private Prompt promptBefore(ToolCall call, Prompt asked) {
    List<ToolCall> calls = round.getToolCalls().stream().map(SpringAiMessages::callOf).toList();
    // On resuming, the round has the ids that its provider takes, which may be others.
    Predicate<ToolCall> isIt =
        calls.stream().anyMatch(one -> one.id().equals(call.id()))
            ? one -> one.id().equals(call.id())
            : one -> one.name().equals(call.name()) && one.input().equals(call.input());
    List<ToolCall> earlier =
        calls.stream().takeWhile(isIt.negate()).filter(one -> !denied.contains(one.id())).toList();
    List<Message> messages = DeniedCalls.leftOutOf(asked.getInstructions());
    if (!earlier.isEmpty()) {
      messages.add(calling(earlier));
      messages.addAll(
          new SpringAiMessages().writeResults(earlier.stream().map(this::resultSoFar).toList()));
    }
    return new Prompt(messages, asked.getOptions());
  }

  private ToolResult resultSoFar(ToolCall call) {
    ToolManager.Answered answer = answered.get(call.id());
    return answer == null ? ToolResult.failure(call, "") : answer.result();
  }

  private AssistantMessage calling(List<ToolCall> calls) {
    return SpringAiMessages.assistant(
        SpringAiMessages.textOf(round),
        round.getMetadata(),
        calls.stream().map(SpringAiMessages::toSpring).toList(),
        List.of());
  }

  /** Direct results do not end the reply here, since they are still to be shown as its text. */
  @Override
  public boolean endsReply(List<ToolResult> results) {
    if (!results.isEmpty() && results.stream().allMatch(this::returnsDirectly)) {
      directAnswer =
          new Generation(
              new AssistantMessage(
                  results.stream().map(ToolResult::text).collect(Collectors.joining("\n"))),
              ChatGenerationMetadata.builder()
                  .finishReason(ToolExecutionResult.FINISH_REASON)
                  .build());
    }
    return false;
  }

  /** Returns the answer that {@code returnDirect} tools or a limit gave in the model's place. */
  @Nullable ChatResponse directAnswer() {
    Generation answer = earlierLimit != null ? earlierLimit : directAnswer;
    return answer == null ? null : new ChatResponse(List.of(answer));
  }

  private boolean returnsDirectly(ToolResult result) {
    ToolManager.Answered answer = answered.get(result.id());
    if (answer != null) {
      return answer.returnsDirectly();
    }
    return !result.failed()
        && named(result.name()).filter(tool -> tool.getToolMetadata().returnDirect()).isPresent();
  }
}
