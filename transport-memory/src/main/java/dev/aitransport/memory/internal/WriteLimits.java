package dev.aitransport.memory.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.spi.internal.Utf8;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Ably's rules for what a write may hold. */
final class WriteLimits {
  private static final int INVALID_DATA = 40013;
  private static final int INVALID_ID = 40031;

  private WriteLimits() {}

  static int size(@Nullable String text) {
    return text == null ? 0 : Utf8.length(text);
  }

  static void checkSize(long size, int maxSize) {
    if (size > maxSize) {
      throw new TransportException(
          TransportException.TOO_LARGE,
          "The message would hold " + size + " bytes, but the limit is " + maxSize + "; split it");
    }
  }

  static void checkData(JsonNode data) {
    if (data.isNumber() || data.isBoolean()) {
      throw new TransportException(
          INVALID_DATA, "Message data must be text, a JSON object or array, or binary");
    }
  }

  static void checkBatch(WriteRequest.Publish batch, int maxSize) {
    List<IncomingMessage> drafts = batch.drafts();
    Require.that(!drafts.isEmpty(), "A publish needs at least one message");
    long size = 0;
    for (IncomingMessage draft : drafts) {
      checkData(draft.message().data());
      size += draft.message().size() + size(batch.author().clientId());
    }
    checkSize(size, maxSize);
    if (drafts.size() > 1) {
      checkIds(drafts);
    }
  }

  private static void checkIds(List<IncomingMessage> drafts) {
    String first = drafts.get(0).message().id();
    String base = first == null ? null : first.substring(0, Math.max(0, first.lastIndexOf(':')));
    for (int i = 0; i < drafts.size(); i++) {
      if (!Objects.equals(drafts.get(i).message().id(), base == null ? null : base + ":" + i)) {
        throw new TransportException(
            INVALID_ID, "The ids in a batch must be base:0, base:1 and so on, or all be absent");
      }
    }
  }
}
