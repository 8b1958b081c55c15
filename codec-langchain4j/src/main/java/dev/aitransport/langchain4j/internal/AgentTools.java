package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Toolbox;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.invocation.InvocationParameters;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.langchain4j.service.tool.ToolProviderResult;
import dev.langchain4j.service.tool.ToolService;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** Runs LangChain4j's tools for one reply. */
final class AgentTools implements Toolbox {
  private final UserMessage question;
  private final InvocationContext context;
  private volatile ToolSet tools;

  /** Asks the tool providers, which may block. */
  AgentTools(ToolSet given, List<ChatMessage> prompt, Object memoryId) {
    this.question = UserMessage.findLast(prompt).orElseGet(() -> UserMessage.from(""));
    this.context =
        InvocationContext.builder()
            .invocationId(UUID.randomUUID())
            .interfaceName(LangChain4jAgent.class.getName())
            .methodName("reply")
            .userMessage(question)
            .chatMemoryId(memoryId)
            .invocationParameters(new InvocationParameters())
            .timestampNow()
            .build();
    this.tools =
        given.with(
            given.providers().stream()
                .filter(provider -> !provider.isDynamic())
                .map(provider -> ask(provider, prompt))
                .toList());
    askDynamicProviders(prompt);
  }

  /** As in an AiService, such a provider can add tools in each round but take none away. */
  synchronized void askDynamicProviders(List<ChatMessage> prompt) {
    for (ToolProvider provider : tools.providers()) {
      if (provider.isDynamic()) {
        List<String> known = specifications().stream().map(ToolSpecification::name).toList();
        tools =
            tools.with(
                ask(provider, prompt).stream()
                    .filter(tool -> !known.contains(tool.name()))
                    .toList());
      }
    }
  }

  private List<AiServiceTool> ask(ToolProvider provider, List<ChatMessage> prompt) {
    ToolProviderResult result =
        provider.provideTools(
            ToolProviderRequest.builder()
                .invocationContext(context)
                .userMessage(question)
                .messages(prompt)
                .build());
    return result == null ? List.of() : result.aiServiceTools();
  }

  List<ToolSpecification> specifications() {
    return Stream.concat(
            tools.onAgent().stream().map(AiServiceTool::toolSpecification),
            tools.onClient().stream())
        .toList();
  }

  @Override
  public List<String> agentTools() {
    return tools.agentNames();
  }

  @Override
  public List<String> clientTools() {
    return tools.clientNames();
  }

  @Override
  public ToolResult run(ToolCall call) throws Exception {
    ToolExecutor executor = named(call.name()).orElseThrow().toolExecutor();
    TurnParameters.addTo(context.invocationParameters());
    ToolExecutionResult result;
    try {
      result = executor.executeWithContext(LangChain4jMessages.toRequest(call), context);
    } catch (RuntimeException thrown) {
      return ToolFailures.outcomeOf(call, thrown, executor, context);
    }
    return ToolFailures.outcomeOf(call, result);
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
    return tools.onAgent().stream().filter(tool -> tool.name().equals(name)).findFirst();
  }
}
