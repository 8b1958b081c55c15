package dev.aitransport.springai.internal;

import dev.aitransport.spi.TransportException;
import io.micrometer.observation.ObservationRegistry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.ChatModelStreamAdvisor;
import org.springframework.ai.chat.client.advisor.DefaultAroundAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.BaseAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.util.ClassUtils;
import reactor.core.publisher.Flux;

/**
 * A {@link ChatClient}'s model and advisors, taken apart so that each round can pass through them.
 * Spring AI's own tool advisor is left out, because it hides calls and cannot wait for a client.
 */
public record ClientChain(
    List<StreamAdvisor> advisors, ChatModel model, ObservationRegistry registry) {
  private static final Set<String> TOOL_ADVISORS = Set.of("ToolAdvisor", "ToolCallAdvisor");
  private static final Set<String> HISTORY_ADVISORS =
      Set.of("MessageChatMemoryAdvisor", "PromptChatMemoryAdvisor");
  private static final Set<String> MEMORY_ADVISORS = Set.of("BaseChatMemoryAdvisor");

  /** Comes before every other advisor, whatever its order, and answers in their place. */
  public record TakeOver(BiFunction<ChatClientRequest, ClientChain, Flux<ChatResponse>> answer)
      implements StreamAdvisor, PriorityOrdered {
    @Override
    public Flux<ChatClientResponse> adviseStream(
        ChatClientRequest request, StreamAdvisorChain chain) {
      return answer
          .apply(request, of(chain))
          .map(response -> new ChatClientResponse(response, request.context()));
    }

    @Override
    public String getName() {
      return "ai-transport";
    }

    @Override
    public int getOrder() {
      return Ordered.HIGHEST_PRECEDENCE;
    }
  }

  private static ClientChain of(StreamAdvisorChain chain) {
    ObservationRegistry registry =
        chain instanceof DefaultAroundAdvisorChain known
            ? known.getObservationRegistry()
            : ObservationRegistry.NOOP;
    List<StreamAdvisor> kept = new ArrayList<>();
    for (StreamAdvisor advisor : chain.getStreamAdvisors()) {
      // That advisor changes threads, after which a cancel can no longer close the connection.
      if (advisor instanceof ChatModelStreamAdvisor
          && new DirectFieldAccessor(advisor).getPropertyValue("chatModel")
              instanceof ChatModel model) {
        return new ClientChain(List.copyOf(kept), model, registry);
      }
      if (!(advisor instanceof TakeOver) && !isAny(advisor, TOOL_ADVISORS)) {
        kept.add(advisor);
      }
    }
    throw new TransportException(
        TransportException.INVALID_ARGUMENT,
        "The ChatClient's advisors do not end in a model; build it with ChatClient.builder(model)");
  }

  /** By name, since each of these types is in one version of Spring AI only. */
  private static boolean isAny(StreamAdvisor advisor, Set<String> typeNames) {
    return Stream.concat(
            Stream.<Class<?>>iterate(advisor.getClass(), Objects::nonNull, Class::getSuperclass),
            ClassUtils.getAllInterfacesAsSet(advisor).stream())
        .anyMatch(type -> typeNames.contains(type.getSimpleName()));
  }

  private static StreamAdvisor watchingMemory(StreamAdvisor advisor, Consumer<Prompt> onMemory) {
    if (!isAny(advisor, MEMORY_ADVISORS)) {
      return advisor;
    }
    StreamAdvisor memory =
        isAny(advisor, HISTORY_ADVISORS) && advisor instanceof BaseAdvisor history
            ? RecordingMemory.around(history)
            : advisor;
    return new InlineAdvisor(
        memory.getName(),
        memory.getOrder(),
        (request, rest) -> {
          onMemory.accept(request.prompt());
          return memory.adviseStream(request, rest);
        });
  }

  /**
   * Passes a request through the advisors, and then to {@code callModel}.
   *
   * @param onMemory gets the prompt as each chat-memory advisor does
   */
  Flux<ChatClientResponse> stream(
      ChatClientRequest request,
      Consumer<Prompt> onMemory,
      Function<Prompt, Flux<ChatResponse>> callModel) {
    List<StreamAdvisor> chain = new ArrayList<>();
    advisors.forEach(advisor -> chain.add(watchingMemory(advisor, onMemory)));
    chain.add(
        new InlineAdvisor(
            "stream",
            Ordered.LOWEST_PRECEDENCE,
            (advised, rest) ->
                callModel
                    .apply(advised.prompt())
                    .map(chunk -> new ChatClientResponse(chunk, Map.copyOf(advised.context())))
                    // Advisors may block, as they may behind Spring AI's own last advisor.
                    .as(BlockingThreads::publishOn)));
    if (SpringAiVersion.IS_1) {
      // Each build reverses advisors of equal order. Spring AI 2 builds twice, but 1 only once.
      Collections.reverse(chain);
    }
    return DefaultAroundAdvisorChain.builder(registry).pushAll(chain).build().nextStream(request);
  }
}
