package dev.aitransport.session.internal.tree;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says whose messages count as the agent's. */
public final class Trust {
  private static final Set<String> AGENT_NAMES =
      Set.of(
          WireNames.OUTPUT,
          WireNames.RUN_START,
          WireNames.RUN_SUSPEND,
          WireNames.RUN_RESUME,
          WireNames.RUN_END,
          WireNames.RUN_NOTE,
          WireNames.STEP_START,
          WireNames.STEP_END);

  private final @Nullable Set<String> agents;

  /** Null for a reader, which has no identity of its own to compare with. */
  private final @Nullable Channel agentChannel;

  public Trust(@Nullable Set<String> agents, @Nullable Channel agentChannel) {
    this.agents = agents;
    this.agentChannel = agentChannel;
  }

  boolean listsAgents() {
    return agents != null;
  }

  static boolean isForAgentsOnly(LatestVersion message) {
    return AGENT_NAMES.contains(String.valueOf(message.name()));
  }

  /** Returns whether a message that only an agent should write is taken into the tree at all. */
  boolean mayShow(LatestVersion message) {
    return agents == null || isVerified(message);
  }

  /** Returns whether a message is known to be an agent's. */
  boolean isVerified(LatestVersion message) {
    return isAgent(message.creator()) && isAgent(message.author());
  }

  private boolean isAgent(@Nullable String clientId) {
    return (agents != null && clientId != null && agents.contains(clientId))
        || (agentChannel != null && Objects.equals(agentChannel.clientId(), clientId));
  }
}
