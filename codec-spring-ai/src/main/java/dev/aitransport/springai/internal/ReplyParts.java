package dev.aitransport.springai.internal;

import dev.aitransport.kit.TurnContext;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.prompt.ChatOptions;
import reactor.util.context.ContextView;

/**
 * What the passes of one reply through the advisors share.
 *
 * @param options the request's, with the agent's own tools
 * @param context Reactor's, carried over by hand so that each round is traced under the reply
 */
record ReplyParts(
    ClientChain chain,
    AgentHabits habits,
    @Nullable ChatOptions options,
    Map<String, Object> advisorContext,
    ContextView context,
    TurnContext turn,
    RequestMessages messages,
    Eligibility eligibility,
    AgentTools tools,
    Sources sources,
    UsageTotals usage) {}
