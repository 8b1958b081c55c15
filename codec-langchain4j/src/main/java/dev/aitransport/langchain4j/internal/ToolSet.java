package dev.aitransport.langchain4j.internal;

import dev.aitransport.spi.TransportException;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.service.IllegalConfigurationException;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolService;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The tools that an application gave, sorted by what they are. */
public record ToolSet(
    List<AiServiceTool> onAgent, List<ToolSpecification> onClient, List<ToolProvider> providers) {
  public static final ToolSet EMPTY = new ToolSet(List.of(), List.of(), List.of());

  /** Returns this set with the tools of one more object, of any kind that the builder takes. */
  public ToolSet with(Object tools) {
    if (tools instanceof Iterable<?> many) {
      ToolSet all = this;
      for (Object each : many) {
        all = all.with(each);
      }
      return all;
    }
    if (tools instanceof Map<?, ?> executors) {
      return with(executors.entrySet().stream().map(ToolSet::toTool).toList());
    }
    if (tools instanceof AiServiceTool tool) {
      return new ToolSet(plus(onAgent, tool), onClient, providers);
    }
    if (tools instanceof ToolSpecification tool) {
      return new ToolSet(onAgent, plus(onClient, tool), providers);
    }
    if (tools instanceof ToolProvider provider) {
      return new ToolSet(onAgent, onClient, plus(providers, provider));
    }
    return with(annotatedTools(tools));
  }

  public List<String> agentNames() {
    return onAgent.stream().map(AiServiceTool::name).toList();
  }

  public List<String> clientNames() {
    return onClient.stream().map(ToolSpecification::name).toList();
  }

  private static AiServiceTool toTool(Map.Entry<?, ?> entry) {
    if (entry.getKey() instanceof ToolSpecification tool
        && entry.getValue() instanceof ToolExecutor executor) {
      return AiServiceTool.builder().toolSpecification(tool).toolExecutor(executor).build();
    }
    throw new TransportException(
        TransportException.INVALID_ARGUMENT,
        "A map of tools must lead from each ToolSpecification to its ToolExecutor");
  }

  private static List<AiServiceTool> annotatedTools(Object object) {
    try {
      return ToolService.findTools(object);
    } catch (IllegalConfigurationException unusable) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT, String.valueOf(unusable.getMessage()), unusable);
    }
  }

  private static <T> List<T> plus(List<T> list, T more) {
    return Stream.concat(list.stream(), Stream.of(more)).toList();
  }
}
