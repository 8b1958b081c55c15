package dev.aitransport.ably.internal;

import dev.aitransport.spi.internal.Require;
import dev.aitransport.spi.internal.Utf8;
import org.jspecify.annotations.Nullable;

/** Checks channel names and client ids. Errors do not quote them, as they may come from anyone. */
public final class NameChecks {
  private static final int MAX_LENGTH = 512;

  private NameChecks() {}

  /** Accepts a name that means the same channel on a connection and in a REST path. */
  public static String channel(String name) {
    plain(name, "A channel name");
    Require.that(
        !name.startsWith("[") && !name.startsWith(":"),
        "A channel name must not start with '[' or ':'. Qualifiers are not supported.");
    Require.that(!name.equals(".") && !name.equals(".."), "A channel name must not be . or ..");
    return name;
  }

  /** Accepts a name that, as the resource of a capability, matches that one channel only. */
  public static String exactChannel(String name) {
    Require.that(
        channel(name).chars().noneMatch(c -> "*[],".indexOf(c) >= 0) && name.equals(name.strip()),
        "A token's channel name must not contain '*', '[', ']' or ',', nor have space around it.");
    return name;
  }

  public static String clientId(String clientId) {
    plain(clientId, "A client id");
    Require.that(!clientId.contains("*"), "A client id must not contain '*'.");
    return clientId;
  }

  private static void plain(@Nullable String text, String what) {
    Require.that(
        text != null
            && !text.isBlank()
            && text.length() <= MAX_LENGTH
            && text.chars().noneMatch(Character::isISOControl)
            && text.equals(Utf8.wellFormed(text)),
        what + " must be 1 to " + MAX_LENGTH + " whole characters, without control characters.");
  }
}
