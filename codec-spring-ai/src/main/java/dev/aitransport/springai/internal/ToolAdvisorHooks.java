package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.model.tool.ToolExecutionEligibilityChecker;
import org.springframework.util.ReflectionUtils;
import reactor.core.publisher.Flux;

/** Calls what an application put into the tool advisor whose place the agent's loop takes. */
record ToolAdvisorHooks(@Nullable StreamAdvisor advisor, StreamAdvisorChain chain) {
  private static final System.Logger LOG = System.getLogger(ToolAdvisorHooks.class.getName());
  private static final String SPRINGS_OWN = "org.springframework.ai.chat.client.advisor.";
  private static final Set<Class<?>> WARNED_OF = ConcurrentHashMap.newKeySet();

  ChatClientRequest beforeLoop(ChatClientRequest request) {
    warnOfALoopOfItsOwn();
    return call("doInitializeLoopStream", ChatClientRequest.class, request);
  }

  ChatClientRequest beforeRound(ChatClientRequest request) {
    return call("doBeforeStream", ChatClientRequest.class, request);
  }

  /** Returns false if the application does not want the round's calls to run. */
  boolean afterRound(ChatClientResponse whole) {
    ChatResponse response = call("doAfterStream", ChatClientResponse.class, whole).chatResponse();
    ToolExecutionEligibilityChecker checker =
        advisor == null
            ? null
            : Fields.find(ToolExecutionEligibilityChecker.class, List.of(advisor));
    // Spring AI's aggregate lacks the calls of any generation but the first.
    return checker == null
        || checker.getClass().getName().startsWith(SPRINGS_OWN)
        || (response != null && checker.apply(response));
  }

  @SuppressWarnings("unchecked") // The hook is declared with this type.
  Flux<ChatClientResponse> afterLoop() {
    return call("doFinalizeLoopStream", Flux.class, Flux.empty());
  }

  private <T> T call(String hook, Class<T> type, T value) {
    Method method =
        advisor == null
            ? null
            : ReflectionUtils.findMethod(advisor.getClass(), hook, type, StreamAdvisorChain.class);
    if (method == null) {
      return value;
    }
    ReflectionUtils.makeAccessible(method);
    return type.cast(requireNonNull(ReflectionUtils.invokeMethod(method, advisor, value, chain)));
  }

  private void warnOfALoopOfItsOwn() {
    if (advisor == null || !WARNED_OF.add(advisor.getClass())) {
      return;
    }
    for (Method method : ReflectionUtils.getUniqueDeclaredMethods(advisor.getClass())) {
      if (Set.of("adviseStream", "doGetNextInstructionsForToolCallStream")
              .contains(method.getName())
          && !method.getDeclaringClass().getName().startsWith(SPRINGS_OWN)) {
        LOG.log(
            System.Logger.Level.WARNING,
            "The agent runs the tool loop itself, so it does not call %s.%s. Move that work to an advisor of its own"
                .formatted(method.getDeclaringClass().getName(), method.getName()));
      }
    }
  }
}
