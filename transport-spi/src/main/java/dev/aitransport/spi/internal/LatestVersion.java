package dev.aitransport.spi.internal;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The latest version of one message, kept up to date from deliveries in any order. */
public final class LatestVersion {
  /** What a delivery did. */
  public enum Change {
    NONE,
    /** An open stream got more text or its close, and is otherwise as it was. */
    GREW,
    REPLACED
  }

  private final String serial;
  private WireMessage base;
  private WireMessage.Version version;
  private Extras extras;
  private String streamId;
  private boolean open;

  /** Null while the data is that of {@link #base}. */
  private @Nullable StringBuilder text;

  /** Appends that came before any whole version did, kept to be laid over one from history. */
  private @Nullable List<WireMessage> unanchored;

  private boolean reported;

  public LatestVersion(WireMessage first) {
    serial = first.serial();
    base = first;
    version = first.version();
    extras = first.extras();
    streamId = WireNames.streamId(extras);
    open = WireNames.isOpenStream(first.action(), extras);
    if (first.action() == Action.APPEND) {
      unanchored = new ArrayList<>(List.of(first));
    }
  }

  public Change apply(WireMessage delivery) {
    if (delivery.version().serial().compareTo(version.serial()) <= 0) {
      return anchor(delivery);
    }
    boolean grew = open && Objects.equals(author(), authorOf(delivery));
    if (delivery.action() == Action.APPEND) {
      append(delivery);
    } else {
      grew &=
          delivery.action() != Action.DELETE
              && delivery.text().startsWith(currentText())
              && Objects.equals(name(), nameOf(delivery));
      base = delivery;
      text = null;
      unanchored = null;
    }
    return (adopt(delivery) && grew) ? Change.GREW : Change.REPLACED;
  }

  private Change anchor(WireMessage older) {
    List<WireMessage> appends = unanchored;
    String olderVersion = older.version().serial();
    boolean improves =
        base.action() == Action.APPEND || olderVersion.compareTo(base.version().serial()) > 0;
    if (appends == null || older.action() == Action.APPEND || !improves) {
      return Change.NONE;
    }
    base = older;
    StringBuilder joined = new StringBuilder(older.text());
    appends.removeIf(append -> append.version().serial().compareTo(olderVersion) <= 0);
    appends.forEach(append -> joined.append(append.text()));
    text = joined;
    return Change.REPLACED;
  }

  private void append(WireMessage delivery) {
    if (text == null) {
      text = new StringBuilder(base.text());
    }
    text.append(delivery.text());
    if (unanchored != null) {
      unanchored.add(delivery);
    }
  }

  /** Takes a later version's headers, and returns whether only the stream's status differs. */
  @SuppressWarnings("ReferenceEquality")
  private boolean adopt(WireMessage delivery) {
    version = delivery.version();
    Extras next = delivery.extras();
    if (next == extras && delivery.action() == Action.APPEND) {
      return true;
    }
    Extras previous = extras;
    extras = next.isEmpty() && delivery.action() == Action.APPEND ? previous : next;
    streamId = WireNames.streamId(extras);
    open = WireNames.isOpenStream(base.action(), extras);
    return extras.codec().equals(previous.codec())
        && (extras.transport().equals(previous.transport())
            || withoutStatus(extras).equals(withoutStatus(previous)));
  }

  private static Headers withoutStatus(Extras extras) {
    return extras.transport().with(WireNames.STATUS, null).with(WireNames.CONTINUED, null);
  }

  private String currentText() {
    return text == null ? base.text() : text.toString();
  }

  private @Nullable String authorOf(WireMessage delivery) {
    String editor = delivery.version().clientId();
    return editor != null ? editor : creator();
  }

  private static @Nullable String nameOf(WireMessage message) {
    return message.name() == null && WireNames.isStream(message.extras())
        ? WireNames.OUTPUT
        : message.name();
  }

  /** Returns the whole message, as history would. */
  public WireMessage snapshot() {
    if (text == null && base.action() != Action.APPEND) {
      return base;
    }
    return new WireMessage(
        isDeleted() ? Action.DELETE : Action.UPDATE,
        serial,
        version,
        base.timestamp(),
        creator(),
        name(),
        TextNode.valueOf(currentText()),
        extras);
  }

  public String serial() {
    return serial;
  }

  public @Nullable String name() {
    return nameOf(base);
  }

  public Extras extras() {
    return extras;
  }

  /** Returns a transport header. */
  public @Nullable String header(String name) {
    return extras.transport().get(name);
  }

  public @Nullable String creator() {
    return base.clientId() == null && base.action() == Action.APPEND
        ? base.version().clientId()
        : base.clientId();
  }

  /** Returns who wrote the latest version. */
  public @Nullable String author() {
    return version.clientId() != null ? version.clientId() : creator();
  }

  /** Returns when the latest version was written, in milliseconds since the epoch. */
  public long changedAt() {
    return Math.max(version.timestamp(), base.timestamp());
  }

  public boolean isDeleted() {
    return base.action() == Action.DELETE;
  }

  public boolean isOpenStream() {
    return open;
  }

  String streamId() {
    return streamId;
  }

  /** Returns true once, so that a malformed message is not reported at every rebuild. */
  public boolean firstReport() {
    boolean first = !reported;
    reported = true;
    return first;
  }
}
