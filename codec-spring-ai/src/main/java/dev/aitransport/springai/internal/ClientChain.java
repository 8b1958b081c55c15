package dev.aitransport.springai.internal;

import dev.aitransport.spi.TransportException;
import io.micrometer.observation.ObservationRegistry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.ChatModelStreamAdvisor;
import org.springframework.ai.chat.client.advisor.DefaultAroundAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.client.advisor.observation.AdvisorObservationConvention;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import reactor.core.publisher.Flux;

/**
 * A {@link ChatClient}'s model and advisors, taken apart at Spring AI's tool loop. The agent's loop
 * takes its place, because that one hides calls and cannot wait for a client.
 *
 * @param outer the advisors that run once for a turn
 * @param inner the advisors that run for each round
 */
public record ClientChain(
    List<StreamAdvisor> outer,
    @Nullable StreamAdvisor toolAdvisor,
    List<StreamAdvisor> inner,
    ChatModel model,
    ObservationRegistry registry,
    @Nullable AdvisorObservationConvention convention) {
  private static final Set<String> TOOL_ADVISORS = Set.of("ToolAdvisor", "ToolCallAdvisor");

  /** Where Spring AI 2 puts its loop, and so where ours goes if the client has turned that off. */
  private static final int ORDER_OF_LOOP = Ordered.HIGHEST_PRECEDENCE + 300;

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
    CallOnlyAdvisors.check(chain);
    List<StreamAdvisor> advisors = new ArrayList<>();
    for (StreamAdvisor advisor : chain.getStreamAdvisors()) {
      // That advisor changes threads, after which a cancel can no longer close the connection.
      if (advisor instanceof ChatModelStreamAdvisor
          && Fields.named("chatModel", advisor) instanceof ChatModel model) {
        return split(advisors, model, chain);
      }
      if (!(advisor instanceof TakeOver)) {
        advisors.add(advisor);
      }
    }
    throw new TransportException(
        TransportException.INVALID_ARGUMENT,
        "The ChatClient's advisors do not end in a model; build it with ChatClient.builder(model)");
  }

  private static ClientChain split(
      List<StreamAdvisor> advisors, ChatModel model, StreamAdvisorChain chain) {
    StreamAdvisor toolAdvisor =
        advisors.stream()
            .filter(advisor -> SpringAiVersion.isAny(advisor, TOOL_ADVISORS))
            .findFirst()
            .orElse(null);
    int loop =
        toolAdvisor == null
            ? (int) advisors.stream().takeWhile(one -> one.getOrder() < ORDER_OF_LOOP).count()
            : advisors.indexOf(toolAdvisor);
    advisors.remove(toolAdvisor);
    // In Spring AI 1 the loop is inside the model.
    int outerCount = SpringAiVersion.IS_1 ? advisors.size() : loop;
    List<StreamAdvisor> inner = new ArrayList<>(advisors.subList(outerCount, advisors.size()));
    // Spring AI's loop copies the rest of the chain, which reverses advisors of equal order.
    Collections.reverse(inner);
    return new ClientChain(
        List.copyOf(advisors.subList(0, outerCount)),
        toolAdvisor,
        List.copyOf(inner),
        model,
        chain instanceof DefaultAroundAdvisorChain known
            ? known.getObservationRegistry()
            : ObservationRegistry.NOOP,
        Fields.find(AdvisorObservationConvention.class, List.of(chain)));
  }

  /** Moves the loop outwards as far as the memory advisors, which must see a turn only once. */
  ClientChain withAdvisorsInTheLoop() {
    List<StreamAdvisor> memories = memoryAdvisors();
    int kept = outer.size();
    while (kept > 0 && !memories.contains(outer.get(kept - 1))) {
      kept--;
    }
    List<StreamAdvisor> moved = Stream.concat(outer.stream().skip(kept), inner.stream()).toList();
    return new ClientChain(outer.subList(0, kept), toolAdvisor, moved, model, registry, convention);
  }

  List<StreamAdvisor> memoryAdvisors() {
    return AdvisorParts.memoriesAmong(Stream.concat(outer.stream(), inner.stream()).toList());
  }

  ClientChain withEach(UnaryOperator<StreamAdvisor> change) {
    return new ClientChain(
        outer.stream().map(change).toList(),
        toolAdvisor,
        inner.stream().map(change).toList(),
        model,
        registry,
        convention);
  }

  /** Passes a request through the outer advisors, and then to {@code loop}. */
  Flux<ChatClientResponse> streamTurn(
      ChatClientRequest request,
      BiFunction<ChatClientRequest, StreamAdvisorChain, Flux<ChatClientResponse>> loop) {
    String name = toolAdvisor == null ? "tools" : toolAdvisor.getName();
    return stream(request, outer, new InlineAdvisor(name, Ordered.LOWEST_PRECEDENCE, loop));
  }

  /** Passes a request through the inner advisors, and then to {@code callModel}. */
  Flux<ChatClientResponse> streamRound(
      ChatClientRequest request, Function<Prompt, Flux<ChatResponse>> callModel) {
    return stream(
        request,
        inner,
        new InlineAdvisor(
            "stream",
            Ordered.LOWEST_PRECEDENCE,
            (advised, rest) ->
                callModel
                    .apply(advised.prompt())
                    .map(chunk -> new ChatClientResponse(chunk, Map.copyOf(advised.context())))
                    // Advisors may block, as they may behind Spring AI's own last advisor.
                    .as(BlockingThreads::publishOn)));
  }

  private Flux<ChatClientResponse> stream(
      ChatClientRequest request, List<StreamAdvisor> advisors, StreamAdvisor last) {
    List<StreamAdvisor> chain = new ArrayList<>(advisors);
    chain.add(last);
    // The builder reverses advisors of equal order.
    Collections.reverse(chain);
    return DefaultAroundAdvisorChain.builder(registry)
        .observationConvention(convention)
        .pushAll(chain)
        .build()
        .nextStream(request);
  }
}
