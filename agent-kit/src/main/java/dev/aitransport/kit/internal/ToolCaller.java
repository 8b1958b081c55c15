package dev.aitransport.kit.internal;

import dev.aitransport.kit.TurnContext;
import dev.aitransport.spi.internal.RunIdentity;
import java.util.List;

/** Whom one call of a tool runs for, and in which context. */
record ToolCaller(TurnContext turn, TurnScope scope) {
  static ToolCaller of(RunIdentity run) {
    return new ToolCaller(
        TurnContext.of(new RunPrompt<>(List.of(), run)), new TurnScope(run.context()));
  }
}
