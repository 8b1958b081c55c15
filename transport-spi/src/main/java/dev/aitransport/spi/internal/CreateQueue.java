package dev.aitransport.spi.internal;

import dev.aitransport.spi.OutgoingMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The new messages that wait to be published, in order. The pipeline's lock guards it. */
final class CreateQueue {
  private static final int MAX_BATCH_MESSAGES = 16;

  /** Messages to publish together: discrete ones, or the opening of {@code opens}. */
  record Create(
      long position, List<OutgoingMessage> messages, int size, @Nullable StreamSegment opens) {
    boolean ephemeral() {
      return messages.get(0).extras().isEphemeral();
    }

    /** Returns whether a reader would notice this overtaking the segment's text. */
    boolean awaitsTextOf(StreamSegment segment) {
      return opens == null && segment.unconfirmedAt <= position;
    }
  }

  private final Deque<Create> creates = new ArrayDeque<>();
  private long queued;

  Create add(List<OutgoingMessage> messages, @Nullable StreamSegment opens) {
    Create create = new Create(queued++, messages, ReliableWriter.sizeOf(messages), opens);
    creates.add(create);
    return create;
  }

  /** Returns how many creates have ever been added. */
  long queued() {
    return queued;
  }

  boolean isEmpty() {
    return creates.isEmpty();
  }

  boolean awaitsTextOf(StreamSegment segment) {
    return !creates.isEmpty() && creates.getFirst().awaitsTextOf(segment);
  }

  /** Removes as many creates as may go now in one publish. */
  List<Create> takeBatch(List<StreamSegment> unfinished, int maxSize) {
    List<Create> batch = new ArrayList<>();
    int size = 0;
    int count = 0;
    while (!creates.isEmpty() && !isBlocked(creates.getFirst(), unfinished)) {
      Create next = creates.getFirst();
      size += next.size();
      count += next.messages().size();
      if (!batch.isEmpty()
          && (size > maxSize
              || count > MAX_BATCH_MESSAGES
              || next.ephemeral() != batch.get(0).ephemeral())) {
        break;
      }
      batch.add(creates.removeFirst());
    }
    return batch;
  }

  private static boolean isBlocked(Create create, List<StreamSegment> unfinished) {
    for (StreamSegment segment : unfinished) {
      if (segment.closedAt <= create.position() || create.awaitsTextOf(segment)) {
        return true;
      }
    }
    return false;
  }
}
