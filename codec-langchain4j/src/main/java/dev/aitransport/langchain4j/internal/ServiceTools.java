package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolCallContext;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.spi.Registration;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.exception.ToolArgumentsException;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.BeforeToolExecution;
import dev.langchain4j.service.tool.HallucinatedToolNameStrategy;
import dev.langchain4j.service.tool.ToolExecution;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.langchain4j.service.tool.ToolService;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs an AiService's tools for one reply. Each gets its {@link ToolCallContext}, and failures are
 * told as on a model's agent, unless the service has its own handler for them.
 */
final class ServiceTools extends ToolService {
  private static final String NOT_AN_OBJECT = "The arguments are not a complete JSON object.";

  private final ToolLoop.Relay relay;
  private final BiConsumer<ToolExecution, @Nullable String> onResult;
  private boolean answersUnknownTools;

  /** {@code onResult} also gets what may be published about a failure, if that is known. */
  ServiceTools(ToolLoop.Relay relay, BiConsumer<ToolExecution, @Nullable String> onResult) {
    this.relay = relay;
    this.onResult = onResult;
  }

  /** Takes the service's tools and settings. */
  void takeOver(ToolService original) throws ReflectiveOperationException {
    Fields.copy(original, this);
    Object strategy = Fields.named(ToolService.class, "toolHallucinationStrategy").get(original);
    answersUnknownTools = !HallucinatedToolNameStrategy.THROW_EXCEPTION.equals(strategy);
  }

  @Override
  public ToolExecutionResult executeTool(
      InvocationContext context,
      Map<String, ToolExecutor> executors,
      ToolExecutionRequest request,
      @Nullable Consumer<BeforeToolExecution> before,
      @Nullable Consumer<ToolExecution> after) {
    ToolExecutionRequest mended = GarbledCalls.mend(request, executors.keySet());
    ToolExecutor tool = executors.get(mended.name());
    Execution execution =
        new Execution(tool, LangChain4jMessages.toCall(request).input().isObject());
    Consumer<ToolExecution> report = done -> onResult.accept(done, execution.failure);
    return super.executeTool(
        context,
        tool == null && answersUnknownTools ? executors : Map.of(mended.name(), execution),
        mended,
        before,
        after == null ? report : after.andThen(report));
  }

  private final class Execution implements ToolExecutor {
    private final @Nullable ToolExecutor tool;
    private final boolean hasArguments;
    private @Nullable String failure;

    Execution(@Nullable ToolExecutor tool, boolean hasArguments) {
      this.tool = tool;
      this.hasArguments = hasArguments;
    }

    @Override
    public ToolExecutionResult executeWithContext(
        ToolExecutionRequest request, InvocationContext context) {
      ToolCall call = LangChain4jMessages.toCall(request);
      if (tool == null) {
        return failed("There is no tool named '" + call.name() + "'.");
      }
      if (!hasArguments) {
        return failed(NOT_AN_OBJECT);
      }
      ToolExecutionResult result;
      try (Registration running = relay.enter(call)) {
        result = tool.executeWithContext(request, context);
      } catch (RuntimeException thrown) {
        String mistake = ToolFailures.textForTheModel(thrown, tool, call, context);
        result =
            failed(
                mistake != null
                    ? mistake
                    : relay.describe(call.name(), ToolFailures.unwrap(thrown)));
        if (hasOwnHandlerFor(thrown)) {
          throw thrown;
        }
        return result;
      }
      return result.isError()
          ? failed(relay.describe(call.name(), ToolFailures.exceptionIn(result)))
          : result;
    }

    @Override
    public String execute(ToolExecutionRequest request, Object memoryId) {
      return executeWithContext(request, InvocationContext.builder().chatMemoryId(memoryId).build())
          .resultText();
    }

    private boolean hasOwnHandlerFor(RuntimeException thrown) {
      return thrown instanceof ToolArgumentsException
          ? hasExplicitArgumentsErrorHandler()
          : hasExplicitExecutionErrorHandler();
    }

    private ToolExecutionResult failed(String text) {
      failure = text;
      return ToolExecutionResult.builder().isError(true).resultText(text).build();
    }
  }
}
