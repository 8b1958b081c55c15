package dev.aitransport.springai.internal;

import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.prompt.ChatOptions;

/**
 * What tells a model of Spring AI 1 to leave its calls alone. The agent runs the calls in the
 * model's place, and so must ask too.
 *
 * @param predicate the application's own, if it gave the model one
 * @param switchedOff whether the options turn internal tool execution off
 */
record Eligibility(
    @Nullable BiPredicate<ChatOptions, ChatResponse> predicate, boolean switchedOff) {
  private static final Set<String> PREDICATE = Set.of("ToolExecutionEligibilityPredicate");

  @SuppressWarnings("unchecked") // The predicate's interface extends this type.
  static Eligibility of(ClientChain chain, @Nullable ChatOptions options) {
    // A tool advisor turns the model's execution off, to run the calls itself.
    if (!SpringAiVersion.IS_1 || chain.toolAdvisor() != null) {
      return new Eligibility(null, false);
    }
    Object predicate =
        Fields.withDelegates(ChatModel.class, chain.model()).stream()
            .flatMap(Fields::valuesOf)
            .filter(value -> SpringAiVersion.isAny(value, PREDICATE))
            .filter(value -> !value.getClass().getName().startsWith("org.springframework.ai."))
            .findFirst()
            .orElse(null);
    return new Eligibility(
        (BiPredicate<ChatOptions, ChatResponse>) predicate,
        SpringAiVersion.turnsExecutionOff(options, chain.model()));
  }

  /** Returns whether a round's calls go ahead. */
  boolean allows(List<ChatClientResponse> calls, ChatClientRequest request, AgentTools tools) {
    if (switchedOff) {
      // The switch leaves calls to the application, as approvals and client tools do.
      boolean allWait = tools.willWaitForAll(calls);
      if (!allWait) {
        Warnings.once(
            "The model's calls were not run, because internalToolExecutionEnabled is false. Remove"
                + " that option for the agent to run them, or name the tools in requireApproval");
      }
      return allWait;
    }
    if (predicate == null) {
      return true;
    }
    ChatOptions options = SpringAiVersion.withExecutionOn(request.prompt().getOptions());
    return calls.stream().allMatch(call -> predicate.test(options, call.chatResponse()));
  }
}
