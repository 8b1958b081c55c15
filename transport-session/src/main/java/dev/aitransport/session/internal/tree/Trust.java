package dev.aitransport.session.internal.tree;

import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.TrustWarnings;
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

  private final SessionSettings settings;
  private final @Nullable Set<String> agents;
  private final TrustWarnings warnings;

  /** Null for a reader, which has no identity of its own to compare with. */
  private final @Nullable Channel agentChannel;

  private Trust(SessionSettings settings, String sessionName, @Nullable Channel agentChannel) {
    this.settings = settings;
    this.agents = settings.agentClientIds();
    this.warnings = new TrustWarnings(settings, sessionName);
    this.agentChannel = agentChannel;
  }

  public static Trust ofAgent(SessionSettings settings, Channel channel) {
    return new Trust(settings, channel.name(), channel);
  }

  public static Trust ofReader(SessionSettings settings, Channel channel) {
    return new Trust(settings, channel.name(), null);
  }

  TrustWarnings warnings() {
    return warnings;
  }

  boolean keepsAskersReplies() {
    return settings.keepAskersReplies();
  }

  /** Returns whether it matters who has asked. With a list, only the list does. */
  boolean screensAskers() {
    return agentChannel != null && agents == null && !keepsAskersReplies();
  }

  boolean listsAgents() {
    return agents != null;
  }

  static boolean isForAgentsOnly(LatestVersion message) {
    return AGENT_NAMES.contains(String.valueOf(message.name()));
  }

  /** Returns whether a message that only an agent should write is taken into the tree at all. */
  boolean mayShow(LatestVersion message) {
    return agents == null
        || isVerified(message)
        || (settings.keepUnidentifiedReplies()
            && message.creator() == null
            && message.author() == null);
  }

  /** Takes a message that {@link #mayShow} has refused. A reader has no prompts to explain. */
  void refused(LatestVersion message) {
    if (agentChannel != null && WireNames.OUTPUT.equals(message.name())) {
      warnings.unlistedLeftOut(isAgent(message.creator()) ? message.author() : message.creator());
    }
  }

  /** Returns whether a message is known to be an agent's. */
  boolean isVerified(LatestVersion message) {
    return isAgent(message.creator()) && isAgent(message.author());
  }

  boolean isAgent(@Nullable String clientId) {
    return (agents != null && clientId != null && agents.contains(clientId))
        || (agentChannel != null && Objects.equals(agentChannel.clientId(), clientId));
  }
}
