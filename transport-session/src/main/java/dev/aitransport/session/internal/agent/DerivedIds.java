package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.Conversation;
import java.nio.charset.StandardCharsets;
import java.util.UUID;

/** Ids that rival agents work out alike, so that the channel keeps only one's publish. */
final class DerivedIds {
  private DerivedIds() {}

  static String of(Conversation<?, ?> conversation, String purpose, String from) {
    return UUID.nameUUIDFromBytes(
            (purpose + "\n" + conversation.channel().name() + "\n" + from)
                .getBytes(StandardCharsets.UTF_8))
        .toString();
  }
}
