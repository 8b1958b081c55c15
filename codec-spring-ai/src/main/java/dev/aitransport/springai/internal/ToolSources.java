package dev.aitransport.springai.internal;

import dev.aitransport.spi.TransportException;
import io.micrometer.observation.ObservationRegistry;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletionException;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.DefaultChatClient;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.support.ToolCallbacks;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.ToolCallbackProvider;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.beans.DirectFieldAccessor;
import reactor.core.publisher.Flux;

/** Lists the tools of whatever an application gives as tools. */
public final class ToolSources {
  private ToolSources() {}

  /** Takes a callback, a provider of callbacks, or an object with {@code @Tool} methods. */
  public static List<ToolCallback> agentToolsOf(Object source) {
    if (source instanceof ToolCallback callback) {
      return List.of(callback);
    }
    if (source instanceof ToolCallbackProvider provider) {
      return List.of(provider.getToolCallbacks());
    }
    try {
      return List.of(ToolCallbacks.from(source));
    } catch (IllegalArgumentException | IllegalStateException unusable) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          source.getClass().getName() + " gives no usable tools: " + unusable.getMessage(),
          unusable);
    }
  }

  /** Takes the same, and definitions for the tools that a client runs. */
  public static List<ToolCallback> allToolsOf(Collection<?> sources) {
    List<ToolCallback> tools = new ArrayList<>();
    for (Object source : sources) {
      tools.addAll(
          source instanceof ToolDefinition definition
              ? List.of(new AgentTools.ClientTool(definition))
              : agentToolsOf(source));
    }
    return tools;
  }

  /** A client shows its tools only to an advisor. */
  public static List<ToolCallback> toolsOf(ChatClient client) {
    List<ToolCallback> found = new ArrayList<>();
    StreamAdvisor inspector =
        new ClientChain.TakeOver(
            (request, chain) -> {
              ChatOptions options = request.prompt().getOptions();
              found.addAll(
                  SpringAiVersion.toolsOf(
                      SpringAiVersion.offering(List.of(), options, chain.model())));
              return Flux.empty();
            });
    ChatClient.ChatClientRequestSpec request = client.prompt();
    if (request instanceof DefaultChatClient.DefaultChatClientRequestSpec) {
      // Nobody made this request, so no trace or metric should show it.
      new DirectFieldAccessor(request)
          .setPropertyValue("observationRegistry", ObservationRegistry.NOOP);
    }
    try {
      // The client's own templates may lack values that only a turn has.
      request.system("None").user("Which tools?").advisors(inspector).stream()
          .chatResponse()
          .then()
          .toFuture()
          .join();
    } catch (CompletionException failed) {
      throw failed.getCause() instanceof RuntimeException cause ? cause : failed;
    }
    return found;
  }
}
