package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Toolbox;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.spi.TransportException;
import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.exception.ToolExecutionException;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.invocation.InvocationParameters;
import dev.langchain4j.service.IllegalConfigurationException;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.langchain4j.service.tool.ToolService;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Runs LangChain4j's tools for one reply. */
public final class AgentTools implements Toolbox {
  private final List<String> clientTools;
  private final List<AiServiceTool> tools;
  private final Object memoryId;
  private final InvocationParameters parameters = new InvocationParameters();

  public AgentTools(List<AiServiceTool> tools, List<String> clientTools, Object memoryId) {
    this.clientTools = clientTools;
    this.tools = tools;
    this.memoryId = memoryId;
  }

  /** Returns the tools of these objects. */
  public static List<AiServiceTool> find(Iterable<?> objects) {
    List<AiServiceTool> found = new ArrayList<>();
    for (Object object : objects) {
      if (object instanceof AiServiceTool tool) {
        found.add(tool);
      } else if (object instanceof Iterable<?> more) {
        found.addAll(find(more));
      } else {
        found.addAll(annotatedTools(object));
      }
    }
    return found;
  }

  private static List<AiServiceTool> annotatedTools(Object object) {
    try {
      return ToolService.findTools(object);
    } catch (IllegalConfigurationException unusable) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT, String.valueOf(unusable.getMessage()), unusable);
    }
  }

  @Override
  public List<String> agentTools() {
    return tools.stream().map(AiServiceTool::name).toList();
  }

  @Override
  public List<String> clientTools() {
    return clientTools;
  }

  @Override
  public ToolResult run(ToolCall call) throws Exception {
    InvocationContext context =
        InvocationContext.builder()
            .invocationId(UUID.randomUUID())
            .interfaceName(LangChain4jAgent.class.getName())
            .methodName("reply")
            .chatMemoryId(memoryId)
            .invocationParameters(parameters)
            .timestampNow()
            .build();
    ToolExecutor executor = named(call.name()).orElseThrow().toolExecutor();
    ToolExecutionResult result;
    try {
      result = executor.executeWithContext(LangChain4jMessages.toRequest(call), context);
    } catch (ToolExecutionException wrapper) {
      throw wrapper.getCause() instanceof Exception thrown ? thrown : wrapper;
    }
    if (result.isError()) {
      throw new ToolExecutionException(Contents.textOf(result.resultContents()));
    }
    return ToolResult.of(call, LangChain4jMessages.toOutput(result.resultContents()));
  }

  @Override
  public boolean endsReply(List<ToolResult> results) {
    return ToolService.shouldReturnImmediately(
        results.stream().anyMatch(ToolResult::failed),
        results.stream()
            .map(result -> named(result.name()).map(AiServiceTool::returnBehavior))
            .map(behavior -> behavior.orElse(ReturnBehavior.TO_LLM))
            .toList());
  }

  private Optional<AiServiceTool> named(String name) {
    return tools.stream().filter(tool -> tool.name().equals(name)).findFirst();
  }
}
