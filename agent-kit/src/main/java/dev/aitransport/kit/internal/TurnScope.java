package dev.aitransport.kit.internal;

import dev.aitransport.spi.internal.CallObserver;
import dev.aitransport.spi.internal.InvocationContexts;
import dev.aitransport.spi.internal.RunIdentity;
import java.util.List;
import java.util.function.UnaryOperator;

/** The context in which one reply calls the application, and who traces those calls. */
record TurnScope(UnaryOperator<Runnable> context) {
  /** A prompt of no turn, such as one that a tool gives another agent, stays in its caller's. */
  static TurnScope of(List<?> prompt) {
    RunIdentity run = RunPrompt.runOf(prompt);
    return new TurnScope(run == null ? InvocationContexts.current() : run.context());
  }

  void run(Runnable task) {
    InvocationContexts.run(context, task);
  }

  CallObserver.Call modelCall() {
    return context instanceof CallObserver calls ? calls.modelCall() : CallObserver.Call.UNOBSERVED;
  }

  CallObserver.Call toolCall(String name) {
    return context instanceof CallObserver calls
        ? calls.toolCall(name)
        : CallObserver.Call.UNOBSERVED;
  }
}
