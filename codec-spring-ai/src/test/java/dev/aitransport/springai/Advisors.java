package dev.aitransport.springai;

import dev.aitransport.springai.internal.InlineAdvisor;
import dev.aitransport.springai.internal.Responses;
import dev.aitransport.springai.internal.SpringAiMessages;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.core.Ordered;
import reactor.core.publisher.Flux;

/** Advisors of the kinds that applications write. */
final class Advisors {
  /** Before the memory advisors and the tool loop, in both versions of Spring AI. */
  static final int OUTSIDE = Ordered.HIGHEST_PRECEDENCE + 10;

  private Advisors() {}

  static StreamAdvisor of(
      int order,
      BiFunction<ChatClientRequest, StreamAdvisorChain, Flux<ChatClientResponse>> advice) {
    return new InlineAdvisor("test", order, advice);
  }

  static StreamAdvisor rewording(UnaryOperator<String> change, int order) {
    return of(
        order,
        (request, chain) -> {
          Prompt prompt = request.prompt();
          String text = change.apply(prompt.getUserMessage().getText());
          return chain.nextStream(request.mutate().prompt(prompt.augmentUserMessage(text)).build());
        });
  }

  /** Answers with what {@code change} makes of the answer's pieces, and none of its metadata. */
  static StreamAdvisor rewriting(UnaryOperator<Flux<String>> change, int order) {
    return of(
        order,
        (request, chain) ->
            change.apply(chain.nextStream(request).map(Advisors::textOf)).map(Advisors::saying));
  }

  static StreamAdvisor withToolContext(String key, String value, int order) {
    return of(
        order,
        (request, chain) -> {
          Object options = request.prompt().getOptions();
          if (Provider.VERSION_1) {
            options = Provider.call(options, "copy");
            Provider.call(options, "setToolContext", Map.of(key, value));
          } else {
            Object builder = Provider.call(options, "mutate");
            options = Provider.call(Provider.call(builder, "toolContext", key, value), "build");
          }
          Prompt prompt = new Prompt(request.prompt().getInstructions(), (ChatOptions) options);
          return chain.nextStream(request.mutate().prompt(prompt).build());
        });
  }

  static String textOf(ChatClientResponse response) {
    Generation generation = response.chatResponse().getResult();
    return generation == null ? "" : SpringAiMessages.textOf(generation.getOutput());
  }

  static ChatClientResponse saying(String text) {
    return new ChatClientResponse(Responses.ofText(text), Map.of());
  }
}
