package dev.aitransport.memory.internal;

import dev.aitransport.spi.WireMessage;
import java.util.List;

/** One request to add to a channel or change it. */
public sealed interface WriteRequest {
  Author author();

  /** Returns how many messages it counts as towards a rate limit. */
  default int count() {
    return 1;
  }

  default boolean isAppend() {
    return false;
  }

  /** An atomic batch of new messages. */
  record Publish(Author author, List<IncomingMessage> drafts) implements WriteRequest {
    @Override
    public int count() {
      return drafts.size();
    }
  }

  /** An append, update or delete. */
  record Change(Author author, WireMessage.Action action, String serial, IncomingMessage draft)
      implements WriteRequest {
    @Override
    public boolean isAppend() {
      return action == WireMessage.Action.APPEND;
    }
  }
}
