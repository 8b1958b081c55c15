package dev.aitransport.springai.internal;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.prompt.ChatOptions;
import reactor.util.context.ContextView;

/**
 * What the passes of one reply through the advisors share.
 *
 * @param options the request's, with the agent's own tools
 * @param context Reactor's, carried over by hand so that each round is traced under the reply
 * @param isRecorded whether memory advisors have a conversation to record in
 */
record ReplyParts(
    ClientChain chain,
    AgentHabits habits,
    @Nullable ChatOptions options,
    Map<String, Object> advisorContext,
    ContextView context,
    boolean isRecorded,
    AgentTools tools,
    Sources sources,
    UsageTotals usage) {}
