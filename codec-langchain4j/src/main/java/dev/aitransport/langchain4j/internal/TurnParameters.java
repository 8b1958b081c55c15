package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ToolCallContext;
import dev.aitransport.kit.TurnContext;
import dev.langchain4j.invocation.InvocationParameters;

/** Tells a tool that takes {@link InvocationParameters} whose turn it is. */
final class TurnParameters {
  private static final String CONVERSATION = "aitransport.conversation";
  private static final String CALLER = "aitransport.caller";

  private TurnParameters() {}

  static boolean isOurs(String key) {
    return key.equals(CONVERSATION) || key.equals(CALLER);
  }

  /** Call it on a tool's thread, with parameters that no other turn shares. */
  static void addTo(InvocationParameters parameters) {
    TurnContext turn = ToolCallContext.current().turn();
    if (turn.isKnown()) {
      parameters.put(CONVERSATION, turn.sessionName());
      // An earlier call may have left its approver there.
      turn.clientId()
          .ifPresentOrElse(
              caller -> parameters.put(CALLER, caller), () -> parameters.asMap().remove(CALLER));
    }
  }
}
