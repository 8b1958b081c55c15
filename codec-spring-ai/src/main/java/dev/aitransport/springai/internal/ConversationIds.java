package dev.aitransport.springai.internal;

import dev.aitransport.kit.TurnContext;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Names a turn's conversation for memory advisors, which otherwise fail or share one name. */
public final class ConversationIds {
  private static final String NONE = "no-conversation-";

  private ConversationIds() {}

  /** Returns the channel's name, or for a prompt of no turn a name that nothing shares. */
  public static String of(TurnContext turn) {
    return turn.isKnown()
        ? turn.sessionName()
        : NONE + Long.toHexString(UUID.randomUUID().getLeastSignificantBits());
  }

  static boolean isOfNone(@Nullable Object id) {
    return id instanceof String name && name.startsWith(NONE);
  }
}
