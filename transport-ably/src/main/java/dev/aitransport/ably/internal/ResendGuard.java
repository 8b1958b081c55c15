package dev.aitransport.ably.internal;

import com.google.gson.JsonObject;
import dev.aitransport.spi.internal.WireNames;
import io.ably.lib.types.Message;
import io.ably.lib.types.MessageExtras;
import io.ably.lib.types.ProtocolMessage;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Stops ably-java from sending a write of ours when that could do harm. Ably drops a repeat only if
 * it comes on the same connection under the same number; after a failed resume it comes on a new
 * one. Thread-safe.
 */
final class ResendGuard {
  /** One write that was handed to ably-java. */
  static final class Ticket {
    /** What ably-java's frame will hold. Weak, because the library may never answer. */
    private final WeakReference<Object> mark;

    private final boolean repeatable;
    private final BooleanSupplier abandoned;
    private @Nullable Slot slot;
    private volatile boolean doubtful;

    private Ticket(Object mark, boolean repeatable, BooleanSupplier abandoned) {
      this.mark = new WeakReference<>(mark);
      this.repeatable = repeatable;
      this.abandoned = abandoned;
    }

    /** Returns whether the acknowledgement says nothing about this write. */
    boolean isDoubtful() {
      return doubtful;
    }
  }

  private record Slot(String connectionId, long number) {}

  private final List<Ticket> held = new ArrayList<>();
  private Slot highest = new Slot("", -1);

  /** Registers a write that is about to be handed over. */
  synchronized Ticket watch(ChannelWrite.Kind kind, Message first, BooleanSupplier abandoned) {
    Ticket ticket = new Ticket(markOf(first), kind != ChannelWrite.Kind.APPEND, abandoned);
    held.add(ticket);
    return ticket;
  }

  synchronized void answered(Ticket ticket) {
    held.remove(ticket);
  }

  /** Sees each numbered frame as it goes out, the application's too, and may empty it. */
  synchronized void sending(ProtocolMessage frame, String connectionId) {
    Slot slot = new Slot(connectionId, frame.msgSerial);
    boolean used = connectionId.equals(highest.connectionId()) && slot.number() <= highest.number();
    highest = used ? highest : slot;
    Ticket ticket = frame.messages == null || frame.messages.length == 0 ? null : find(frame);
    if (ticket == null) {
      return;
    }
    boolean moved = ticket.slot != null && !slot.equals(ticket.slot);
    boolean takenForAnother = used && !slot.equals(ticket.slot);
    ticket.slot = slot;
    if (takenForAnother || (moved && !ticket.repeatable) || ticket.abandoned.getAsBoolean()) {
      ticket.doubtful = true;
      frame.messages = new Message[] {filler()};
    }
  }

  @SuppressWarnings("ReferenceEquality") // Equal messages may be different writes.
  private @Nullable Ticket find(ProtocolMessage frame) {
    Object mark = markOf(frame.messages[0]);
    held.removeIf(ticket -> ticket.mark.get() == null);
    for (int i = held.size() - 1; i >= 0; i--) {
      if (held.get(i).mark.get() == mark) {
        return held.get(i);
      }
    }
    return null;
  }

  /** ably-java copies a change into a new message, but keeps the instance of its serial. */
  private static Object markOf(Message message) {
    return message.serial == null ? message : message.serial;
  }

  /** The frame has its number already, so it must go out with something that readers ignore. */
  private static Message filler() {
    JsonObject extras = new JsonObject();
    extras.addProperty("ephemeral", true);
    return new Message(WireNames.PROBE, null, new MessageExtras(extras));
  }
}
