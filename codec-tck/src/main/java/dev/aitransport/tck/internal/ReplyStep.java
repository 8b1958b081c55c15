package dev.aitransport.tck.internal;

import dev.aitransport.tck.Step;
import java.util.List;

/** The kit's {@link Step}. */
record ReplyStep(
    Step.Type type,
    String id,
    int index,
    String toolName,
    String delta,
    String text,
    String roundText,
    String roundReasoning,
    List<Step> roundCalls)
    implements Step {}
