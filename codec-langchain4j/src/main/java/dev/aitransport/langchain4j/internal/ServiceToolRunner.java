package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolFailure;
import dev.aitransport.kit.ToolResult;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.exception.ToolArgumentsException;
import dev.langchain4j.exception.ToolExecutionException;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.invocation.InvocationParameters;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs an AiService's tools for the kit's loop, with the service's hooks and error handlers. */
final class ServiceToolRunner {
  private final ServiceParts parts;
  private final Branch branch;
  private final @Nullable Executor threads;
  private final Map<String, Object> givenParameters;
  private final Set<String> unknown = ConcurrentHashMap.newKeySet();
  private final Map<String, ToolExecutionResult> returned = new ConcurrentHashMap<>();
  private volatile @Nullable RuntimeException hookFailure;

  ServiceToolRunner(ServiceParts parts, Branch branch) {
    this.parts = parts;
    this.branch = branch;
    this.threads = parts.toolThreads();
    this.givenParameters = new HashMap<>(parts.invocation().invocationParameters().asMap());
  }

  /** Returns what a hook threw after its tool had worked. It fails the reply, but not that call. */
  @Nullable RuntimeException hookFailure() {
    return hookFailure;
  }

  /** Returns whether a tool has left something in the parameters, which only this process has. */
  boolean changedParameters() {
    return parts.invocation().invocationParameters().asMap().entrySet().stream()
        .anyMatch(
            entry ->
                !TurnParameters.isOurs(entry.getKey())
                    && !Objects.equals(entry.getValue(), givenParameters.get(entry.getKey())));
  }

  @Nullable Executor threads() {
    return threads;
  }

  List<String> names() {
    return Stream.concat(parts.toolsCopy().executors().keySet().stream(), unknown.stream())
        .distinct()
        .toList();
  }

  /** A service with its own answer to unknown tools is given their calls too. */
  void expect(AiMessage round, List<String> clientTools) {
    if (parts.answersUnknownTools()) {
      round.toolExecutionRequests().stream()
          .map(ToolExecutionRequest::name)
          .filter(name -> !clientTools.contains(name))
          .forEach(unknown::add);
    }
  }

  ToolResult run(ToolCall call) throws Exception {
    RuntimeException earlier = hookFailure;
    if (earlier != null) {
      throw ToolFailure.endingReply(earlier);
    }
    ToolExecutor tool = parts.toolsCopy().executors().get(call.name());
    Execution execution = tool == null ? null : new Execution(tool);
    InvocationContext invocation = parts.invocation();
    // Parameters that the application passed might be shared between turns.
    if (invocation.methodArguments().stream().noneMatch(InvocationParameters.class::isInstance)) {
      TurnParameters.addTo(invocation.invocationParameters());
    }
    ToolExecutionResult result;
    try {
      result =
          branch.within(
              () ->
                  parts
                      .tools()
                      .executeTool(
                          invocation,
                          execution == null ? Map.of() : Map.of(call.name(), execution),
                          LangChain4jMessages.toRequest(call),
                          parts.handlers().beforeTool(),
                          parts.handlers().afterTool()));
    } catch (RuntimeException ofAHandler) {
      if (execution == null || execution.result == null) {
        throw ToolFailure.endingReply(ofAHandler);
      }
      hookFailure = ofAHandler;
      result = execution.result;
    }
    if (execution == null) {
      throw ToolFailure.toldAs(
          result.resultText(),
          new ToolExecutionException("There is no tool named '" + call.name() + "'."));
    }
    RuntimeException thrown = execution.thrown;
    if (thrown == null) {
      returned.put(call.id(), result);
      return ToolFailures.outcomeOf(call, result);
    }
    if (hasOwnHandlerFor(thrown)) {
      throw ToolFailure.toldAs(result.resultText(), ToolFailures.unwrap(thrown));
    }
    return ToolFailures.outcomeOf(call, thrown, execution.tool, invocation);
  }

  /** Returns a result as the prompt has it, with the objects that no channel can hold. */
  ToolExecutionResult resultFor(ToolExecutionResultMessage message) {
    boolean failed = Objects.equals(message.isError(), true);
    ToolExecutionResult original = failed ? null : returned.get(message.id());
    return ToolExecutionResult.builder()
        .isError(failed)
        .resultContents(message.contents())
        .result(original == null ? null : original.result())
        .attributes(original == null ? message.attributes() : original.attributes())
        .build();
  }

  private boolean hasOwnHandlerFor(RuntimeException thrown) {
    return thrown instanceof ToolArgumentsException
        ? parts.tools().hasExplicitArgumentsErrorHandler()
        : parts.tools().hasExplicitExecutionErrorHandler();
  }

  /** Keeps a tool's exception, of which the service would give only the text. */
  private final class Execution implements ToolExecutor {
    private final ToolExecutor tool;
    private @Nullable ToolExecutionResult result;
    private @Nullable RuntimeException thrown;

    Execution(ToolExecutor tool) {
      this.tool = tool;
    }

    @Override
    public ToolExecutionResult executeWithContext(
        ToolExecutionRequest request, InvocationContext context) {
      try {
        result = tool.executeWithContext(request, context);
        return result;
      } catch (RuntimeException failure) {
        thrown = failure;
        if (hasOwnHandlerFor(failure)) {
          throw failure;
        }
        Exception cause = ToolFailures.unwrap(failure);
        return ToolExecutionResult.builder()
            .isError(true)
            .resultText(Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getName()))
            .build();
      }
    }

    @Override
    public String execute(ToolExecutionRequest request, Object memoryId) {
      return tool.execute(request, memoryId);
    }
  }
}
