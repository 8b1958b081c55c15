package dev.aitransport.kit.internal;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.spi.internal.FailureLog;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;

/** Says which calls of the agent's tools wait for a user's approval. */
public final class ApprovalRules {
  private final Set<String> names;
  private final List<BiPredicate<ToolCall, TurnContext>> conditions;
  private final Set<String> unseen = ConcurrentHashMap.newKeySet();

  public ApprovalRules(Set<String> names, List<BiPredicate<ToolCall, TurnContext>> conditions) {
    this.names = Set.copyOf(names);
    this.conditions = List.copyOf(conditions);
    unseen.addAll(names);
  }

  /** A condition that throws must not let its call through. */
  boolean needsApproval(ToolCall call, TurnContext turn) {
    try {
      return names.contains(call.name())
          || conditions.stream().anyMatch(condition -> condition.test(call, turn));
    } catch (RuntimeException thrown) {
      FailureLog.warn(
          LoopSettings.LOG,
          "requireApprovalIf threw, so " + call.name() + " waits for approval",
          thrown);
      return true;
    }
  }

  /** Where tools are chosen for each turn, a misspelt name can only be noticed here. */
  void warnOfNamesNotIn(List<String> tools) {
    for (String name : names) {
      if (unseen.remove(name) && !tools.contains(name)) {
        LoopSettings.LOG.log(
            System.Logger.Level.WARNING,
            "requireApproval names '"
                + name
                + "', but this turn's tools are "
                + tools
                + "; unless only some turns have that tool, its name is misspelt and it runs unapproved");
      }
    }
  }
}
