package dev.aitransport.springai.internal;

import dev.aitransport.kit.TurnContext;
import java.nio.charset.StandardCharsets;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Names a turn's conversation for memory advisors, which otherwise fail or share one name. */
public final class ConversationIds {
  private static final String NONE = "no-conversation-";

  /** The width of the column in Spring AI's JDBC schemas. */
  private static final int MAX_LENGTH = 36;

  /** A channel with such a name must not share the memory of the one that it was made from. */
  private static final Pattern DERIVED = Pattern.compile("(?i)[0-9a-f-]{14}3[0-9a-f-]{21}");

  private ConversationIds() {}

  /**
   * Returns the channel's name, or a UUID made from one that is too long. A prompt of no turn gets
   * a name that nothing shares.
   */
  public static String of(TurnContext turn) {
    if (!turn.isKnown()) {
      return NONE + Long.toHexString(UUID.randomUUID().getLeastSignificantBits());
    }
    String name = turn.sessionName();
    return name.length() <= MAX_LENGTH && !DERIVED.matcher(name).matches()
        ? name
        : UUID.nameUUIDFromBytes(name.getBytes(StandardCharsets.UTF_8)).toString();
  }

  static boolean isOfNone(@Nullable Object id) {
    return id instanceof String name && name.startsWith(NONE);
  }
}
