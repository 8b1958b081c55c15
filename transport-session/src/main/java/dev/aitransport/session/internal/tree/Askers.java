package dev.aitransport.session.internal.tree;

import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.HashSet;
import java.util.Set;

/** Who has asked in a conversation, on whichever branch. It outlasts the questions themselves. */
public final class Askers {
  private static final int MAX_ASKERS = 10_000;

  private final Set<String> ids = new HashSet<>();
  private boolean overflowed;
  private boolean historyUnread;

  /** Questions, edits and steering count. Answers, forks and regenerates bring no user's words. */
  public void note(LatestVersion message) {
    boolean asks =
        WireNames.INPUT.equals(message.name())
            && WireNames.USER.equals(message.header(WireNames.ROLE))
            && message.header(WireNames.FRAGMENT_OF) == null
            && (message.header(WireNames.RUN_ID) == null
                ? message.header(WireNames.REGENERATES) == null
                    && message.header(WireNames.SUPERSEDES) == null
                : message.header(WireNames.PARENT) == null);
    String id = message.creator();
    if (asks && id != null && !ids.contains(id)) {
      overflowed |= ids.size() >= MAX_ASKERS;
      if (!overflowed) {
        ids.add(id);
      }
    }
  }

  /** Says whether the conversation has older messages that were never noted. */
  public void historyUnread(boolean unread) {
    historyUnread = unread;
  }

  public boolean isHistoryUnread() {
    return historyUnread;
  }

  boolean includes(String clientId) {
    return ids.contains(clientId);
  }

  boolean areAllKnown() {
    return !overflowed && !historyUnread;
  }
}
