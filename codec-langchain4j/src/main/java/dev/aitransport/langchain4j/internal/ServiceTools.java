package dev.aitransport.langchain4j.internal;

import dev.aitransport.spi.TransportException;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.model.chat.request.ChatRequestParameters;
import dev.langchain4j.service.AiServiceContext;
import dev.langchain4j.service.tool.ToolExecution;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.langchain4j.service.tool.ToolService;
import dev.langchain4j.service.tool.ToolServiceContext;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Takes the place of an AiService's tool service in one stream. The service goes through its loop
 * as ever, but runs nothing: it waits here for the results of what the kit's loop has let run.
 */
final class ServiceTools extends ToolService {
  private static final String PENDING = "pending";
  private static final ToolExecutor NOTHING = (request, memoryId) -> PENDING;

  private final Map<String, ToolExecutor> executors = new ConcurrentHashMap<>();
  private volatile List<ToolSpecification> onClient = List.of();
  private volatile Function<ToolExecutionRequest, ToolExecutionResult> results =
      request -> {
        throw new IllegalStateException("The stream was started by someone else");
      };

  /** Drops the copied settings that would act on the stand-ins for tools. */
  void runNothing() throws ReflectiveOperationException {
    for (String field : List.of("executor", "beforeToolExecution", "afterToolExecution")) {
      Fields.named(ToolService.class, field).set(this, null);
    }
    hallucinatedToolNameStrategy(request -> ToolExecutionResultMessage.from(request, PENDING));
  }

  /**
   * Returns the tools of the first round.
   *
   * @param resultOf blocks until the round's results are known
   */
  ToolServiceContext begin(
      ToolServiceContext offered,
      List<ToolSpecification> clientTools,
      Function<ToolExecutionRequest, ToolExecutionResult> resultOf) {
    results = resultOf;
    onClient = clientTools;
    return disarmed(offered).toBuilder()
        .effectiveTools(
            Stream.concat(offered.effectiveTools().stream(), clientTools.stream()).toList())
        .build();
  }

  /** Returns the service's real tools so far, those that a search has yet to find included. */
  Map<String, ToolExecutor> executors() {
    return executors;
  }

  private ToolServiceContext disarmed(ToolServiceContext offered) {
    offered.toolExecutors().forEach(executors::putIfAbsent);
    for (ToolSpecification tool : onClient) {
      if (executors.containsKey(tool.name())) {
        throw new TransportException(
            TransportException.INVALID_ARGUMENT,
            "The client tool '" + tool.name() + "' has the name of one of the service's tools");
      }
    }
    return offered.toBuilder()
        .toolExecutors(
            executors.keySet().stream().collect(Collectors.toMap(name -> name, name -> NOTHING)))
        .build();
  }

  @Override
  public ToolResultsOutcome processToolResults(
      AiServiceContext context,
      List<ToolExecutionRequest> requests,
      Map<ToolExecutionRequest, ToolExecutionResult> toolResults,
      List<ToolExecution> executions,
      InvocationContext invocation,
      ToolServiceContext offered) {
    requests.forEach(request -> toolResults.put(request, results.apply(request)));
    return super.processToolResults(
        context, requests, toolResults, executions, invocation, offered);
  }

  /** A search or a dynamic provider may add tools. */
  @Override
  public NextChatRequest prepareNextChatRequest(
      AiServiceContext context,
      Object memoryId,
      List<ChatMessage> messages,
      InvocationContext invocation,
      ToolServiceContext offered,
      Map<ToolExecutionRequest, ToolExecutionResult> toolResults,
      ChatRequestParameters parameters) {
    NextChatRequest next =
        super.prepareNextChatRequest(
            context, memoryId, messages, invocation, offered, toolResults, parameters);
    return new NextChatRequest(
        next.chatRequest(),
        next.messages(),
        disarmed(next.toolServiceContext()),
        next.parameters());
  }
}
