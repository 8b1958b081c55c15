package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolCallContext;
import dev.aitransport.kit.ToolResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.model.tool.DefaultToolCallingManager;
import org.springframework.ai.model.tool.ToolCallingManager;
import org.springframework.ai.model.tool.ToolExecutionResult;
import org.springframework.ai.model.tool.internal.ToolCallReactiveContextHolder;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.execution.DefaultToolExecutionExceptionProcessor;
import org.springframework.ai.tool.execution.ToolExecutionException;
import org.springframework.ai.tool.execution.ToolExecutionExceptionProcessor;
import org.springframework.util.ClassUtils;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/** Runs one call at a time through the {@link ToolCallingManager} that Spring AI would use. */
final class ToolManager {
  private static final System.Logger LOG = System.getLogger(ToolManager.class.getName());

  private final ToolCallingManager manager;

  /** What came of a call. */
  sealed interface Outcome {}

  /** The call has a result, good or bad, that readers and the model both get. */
  record Answered(ToolResult result, boolean returnsDirectly) implements Outcome {}

  /** The application's code threw. {@code toTell} is what its own processor made of that. */
  record Failed(Exception cause, @Nullable String toTell) implements Outcome {}

  /** A limit ends the turn, with this as its answer. */
  record OverLimit(Generation answer) implements Outcome {}

  /** The manager or its processor fails the turn. */
  record Fatal(RuntimeException thrown) implements Outcome {}

  private ToolManager(ToolCallingManager manager) {
    this.manager = manager;
  }

  /** Spring AI 2 keeps it in the tool advisor, and 1 in the model. */
  static ToolManager of(ClientChain chain, AgentHabits habits) {
    List<Object> holders = new ArrayList<>(Fields.withDelegates(ChatModel.class, chain.model()));
    if (chain.toolAdvisor() != null) {
      holders.add(habits.ofBareModel() ? holders.size() : 0, chain.toolAdvisor());
    }
    return new ToolManager(
        Objects.requireNonNullElseGet(
            Fields.find(ToolCallingManager.class, holders),
            () -> ToolCallingManager.builder().observationRegistry(chain.registry()).build()));
  }

  /**
   * Runs a call, on this thread.
   *
   * @param before the turn so far, from which the manager counts calls
   * @param calling the model's message, with this call alone
   * @param context Reactor's, as the outer advisors left it
   */
  Outcome run(
      ToolCallback tool,
      ToolCall call,
      Prompt before,
      AssistantMessage calling,
      ContextView context) {
    WatchedTool watched = new WatchedTool(tool, ToolCallContext.current().turn());
    Prompt prompt =
        new Prompt(
            before.getInstructions(), SpringAiVersion.replacing(watched, before.getOptions()));
    ChatResponse response = new ChatResponse(List.of(new Generation(calling)));
    // Where an application has Reactor restore thread-locals, it does so around this.
    return requireNonNull(
        Mono.deferContextual(all -> Mono.just(execute(watched, call, prompt, response, all)))
            .contextWrite(context)
            .contextCapture()
            .block());
  }

  private Outcome execute(
      WatchedTool tool, ToolCall call, Prompt prompt, ChatResponse response, ContextView context) {
    ToolCallReactiveContextHolder.setContext(context);
    try {
      ToolExecutionResult result = manager.executeToolCalls(prompt, response);
      warnOfAChangedHistory(prompt.getInstructions(), result.conversationHistory());
      return outcomeOf(tool, call, result);
    } catch (RuntimeException thrown) {
      Generation limit = SpringAiVersion.answerAtLimit(thrown);
      if (limit != null) {
        return new OverLimit(limit);
      }
      return thrown == tool.failure() && isUnhandled(thrown)
          ? privately(tool, call, thrown)
          : new Fatal(thrown);
    } finally {
      ToolCallReactiveContextHolder.clearContext();
    }
  }

  private void warnOfAChangedHistory(List<Message> given, List<Message> history) {
    if (history.size() != given.size() + 2
        || !MemoryWindow.endsWith(given, history.subList(0, given.size()))) {
      Warnings.once(
          "%s changes the conversation history, of which the agent takes only the call's result. Make that change in an advisor"
              .formatted(manager.getClass().getName()));
    }
  }

  /** Returns the answer with which a limit ends the turn at this call, which is not run. */
  @Nullable Generation limitAt(ToolCall call, Prompt before, AssistantMessage calling) {
    ToolCallback unrunnable =
        new AgentTools.ClientTool(
            ToolDefinition.builder()
                .name(call.name())
                .description("None")
                .inputSchema("{}")
                .build());
    Prompt prompt =
        new Prompt(
            before.getInstructions(), SpringAiVersion.replacing(unrunnable, before.getOptions()));
    try {
      // The application's own managers have had this call.
      Fields.withDelegates(ToolCallingManager.class, manager).stream()
          .filter(DefaultToolCallingManager.class::isInstance)
          .forEach(
              own ->
                  own.executeToolCalls(prompt, new ChatResponse(List.of(new Generation(calling)))));
      return null;
    } catch (RuntimeException thrown) {
      return SpringAiVersion.answerAtLimit(thrown);
    }
  }

  private Outcome outcomeOf(WatchedTool tool, ToolCall call, ToolExecutionResult result) {
    String text = textOf(result);
    RuntimeException failure = tool.failure();
    if (failure != null) {
      return isOwnWording(text, failure)
          ? new Failed(causeOf(failure), text)
          : privately(tool, call, failure);
    }
    // Spring AI's manager skips a call only at a limit. Another may answer from a cache.
    return !tool.ran() && manager instanceof DefaultToolCallingManager
        ? new Answered(ToolResult.failure(call, text), false)
        : new Answered(ToolResult.ofJson(call, text), result.returnDirect());
  }

  private static String textOf(ToolExecutionResult result) {
    List<Message> history = result.conversationHistory();
    if (!history.isEmpty()
        && history.get(history.size() - 1) instanceof ToolResponseMessage results
        && !results.getResponses().isEmpty()) {
      List<ToolResponseMessage.ToolResponse> responses = results.getResponses();
      return Objects.requireNonNullElse(responses.get(responses.size() - 1).responseData(), "");
    }
    throw new IllegalStateException(
        "The ToolCallingManager's conversation history does not end in the call's result");
  }

  /** Tells the model of its own mistake, and nobody of the application's. */
  private static Outcome privately(WatchedTool tool, ToolCall call, RuntimeException failure) {
    String mistake = ToolMistakes.explain(tool.getToolDefinition(), call, failure);
    if (mistake == null) {
      return new Failed(causeOf(failure), null);
    }
    LOG.log(System.Logger.Level.DEBUG, "The model's call of " + call.name() + " failed", failure);
    return new Answered(ToolResult.failure(call, mistake), false);
  }

  static Exception causeOf(RuntimeException failure) {
    return failure instanceof ToolExecutionException && failure.getCause() instanceof Exception own
        ? own
        : failure;
  }

  /** Spring AI's default processor passes on an exception's bare text, which may hold secrets. */
  private boolean isOwnWording(String text, RuntimeException failure) {
    ToolExecutionExceptionProcessor processor = processor();
    String bare = Objects.requireNonNullElse(failure.getMessage(), "");
    if (processor != null && !isSpringsOwn(processor)) {
      return true;
    }
    return !(manager instanceof DefaultToolCallingManager)
        && !bare.isBlank()
        && !text.contains(bare);
  }

  /** Returns whether a tool's exception came through although nobody asked for that. */
  private boolean isUnhandled(RuntimeException thrown) {
    ToolExecutionExceptionProcessor processor = processor();
    return !(thrown instanceof ToolExecutionException)
        || (processor != null
            && isSpringsOwn(processor)
            && Objects.equals(Fields.named("alwaysThrow", processor), false));
  }

  private static boolean isSpringsOwn(ToolExecutionExceptionProcessor processor) {
    return ClassUtils.getUserClass(processor) == DefaultToolExecutionExceptionProcessor.class;
  }

  private @Nullable ToolExecutionExceptionProcessor processor() {
    return Fields.find(
        ToolExecutionExceptionProcessor.class,
        Fields.withDelegates(ToolCallingManager.class, manager));
  }
}
