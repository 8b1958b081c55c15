package dev.aitransport.spi;

import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.JoinedStream;
import dev.aitransport.spi.internal.Reassembly;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A decoder that keeps track of streams, so that a codec only says what each payload means.
 *
 * <p>It drops repeated versions, opens a stream that it first meets midway, turns a whole update
 * into the delta that it adds, and joins what an {@link EncoderCore} had to split.
 *
 * @param <TInput> what a client sends
 * @param <TOutput> what an agent streams
 */
public final class DecoderCore<TInput, TOutput> implements Decoder<TInput, TOutput> {
  /**
   * What payloads mean. A hook returns no events for a kind that it does not know, and may throw
   * for a malformed payload, which is then skipped.
   *
   * @param <TInput> what a client sends
   * @param <TOutput> what an agent streams
   */
  public interface Hooks<TInput, TOutput> {
    /** A stream opened. */
    default List<TOutput> start(Received stream) {
      return List.of();
    }

    /** A stream grew by some text, which is never empty. */
    List<TOutput> delta(Received stream, String text);

    /** A stream is complete; {@code stream} has its whole text and its closing headers. */
    default List<TOutput> end(Received stream) {
      return List.of();
    }

    /** A stream was cut short; {@code stream} has the text that it got. */
    default List<TOutput> cancelled(Received stream) {
      return List.of();
    }

    /** An agent sent a whole payload. */
    List<TOutput> discreteOutput(Received payload);

    /** A client sent a payload. */
    List<TInput> discreteInput(Received payload);
  }

  private final Hooks<TInput, TOutput> hooks;
  private final Map<String, Tracker> trackers = new HashMap<>();
  private final Reassembly reassembly = new Reassembly();

  /** What is known of one serial. Only an open stream has a {@code stream}. */
  private static final class Tracker {
    String version = "";
    @Nullable JoinedStream stream;
    int offset;

    /** The whole text of a closed stream, until an append or a delete follows. */
    @Nullable String closedText;
  }

  /** Creates a decoder that calls these hooks. */
  public DecoderCore(Hooks<TInput, TOutput> hooks) {
    this.hooks = hooks;
  }

  @Override
  public Decoded<TInput, TOutput> decode(WireMessage message) {
    try {
      Tracker tracker = trackers.get(message.serial());
      if (tracker == null) {
        return firstContact(message);
      }
      if (message.version().serial().compareTo(tracker.version) <= 0) {
        return outputs(List.of(), false);
      }
      tracker.version = message.version().serial();
      JoinedStream stream = tracker.stream;
      return stream == null
          ? changeAfterClose(tracker, message)
          : changeOfStream(tracker, stream, message);
    } catch (RuntimeException malformed) {
      TransportException why =
          Failures.of(
              malformed,
              TransportException.SUBSCRIPTION_FAILED,
              "Decoding message " + message.serial());
      return new Decoded<>(List.of(), List.of(), false, why);
    }
  }

  private Decoded<TInput, TOutput> firstContact(WireMessage message) {
    boolean isStream = WireNames.isStream(message.extras());
    boolean input = WireNames.INPUT.equals(message.name());
    boolean output =
        WireNames.OUTPUT.equals(message.name()) || (message.name() == null && isStream);
    if (isStream ? !output : !(input || output) || message.action() == WireMessage.Action.APPEND) {
      return outputs(List.of(), false);
    }
    Tracker tracker = new Tracker();
    tracker.version = message.version().serial();
    trackers.put(message.serial(), tracker);
    if (message.action() == WireMessage.Action.DELETE) {
      return outputs(List.of(), false);
    }
    if (isStream) {
      return outputs(open(tracker, message), false);
    }
    Received payload = reassembly.discrete(message);
    if (payload == null) {
      return outputs(List.of(), false);
    }
    return input
        ? new Decoded<>(hooks.discreteInput(payload), List.of(), false)
        : outputs(hooks.discreteOutput(payload), false);
  }

  private List<TOutput> open(Tracker tracker, WireMessage message) {
    JoinedStream stream = reassembly.continued(message);
    List<TOutput> opening = List.of();
    if (stream == null) {
      stream = new JoinedStream(message);
      opening = hooks.start(stream.opening());
    }
    tracker.stream = stream;
    tracker.offset = stream.text().length();
    return concat(opening, grow(tracker, stream, message.text(), message));
  }

  private Decoded<TInput, TOutput> changeOfStream(
      Tracker tracker, JoinedStream stream, WireMessage message) {
    String text = message.text();
    if (message.action() == WireMessage.Action.APPEND) {
      return outputs(grow(tracker, stream, text, message), false);
    }
    if (message.action() == WireMessage.Action.DELETE) {
      tracker.stream = null;
      return outputs(hooks.cancelled(stream.closing(stream.opening().headers())), true);
    }
    String known = stream.text().substring(tracker.offset);
    if (text.startsWith(known)) {
      return outputs(grow(tracker, stream, text.substring(known.length()), message), false);
    }
    stream.text().replace(tracker.offset, stream.text().length(), text);
    return outputs(grow(tracker, stream, "", message), true);
  }

  private Decoded<TInput, TOutput> changeAfterClose(Tracker tracker, WireMessage message) {
    String text = message.text();
    boolean sameText =
        switch (message.action()) {
          case APPEND -> text.isEmpty();
          case CREATE, UPDATE ->
              WireNames.isStream(message.extras()) && text.equals(tracker.closedText);
          case DELETE -> false;
        };
    if (!sameText) {
      boolean whole =
          message.action() == WireMessage.Action.CREATE
              || message.action() == WireMessage.Action.UPDATE;
      tracker.closedText = whole ? text : null;
    }
    return outputs(List.of(), !sameText);
  }

  private List<TOutput> grow(
      Tracker tracker, JoinedStream stream, String text, WireMessage message) {
    List<TOutput> events = List.of();
    if (!text.isEmpty()) {
      stream.text().append(text);
      events = hooks.delta(stream.opening(), text);
    }
    if (!stream.isClosedBy(message.extras())) {
      return events;
    }
    tracker.stream = null;
    // A message that came whole, as all of history does, needs no copy.
    boolean cameWhole = stream.text().length() - tracker.offset == text.length();
    tracker.closedText = cameWhole ? text : stream.text().substring(tracker.offset);
    if (reassembly.awaitsMore(stream, message)) {
      return events;
    }
    Received whole = stream.closing(message.extras().codec());
    boolean complete =
        WireNames.COMPLETE.equals(WireNames.streamHeader(message.extras(), WireNames.STATUS));
    return concat(events, complete ? hooks.end(whole) : hooks.cancelled(whole));
  }

  private Decoded<TInput, TOutput> outputs(List<TOutput> events, boolean replaced) {
    return new Decoded<>(List.of(), events, replaced);
  }

  private static <T> List<T> concat(List<T> first, List<T> second) {
    if (first.isEmpty() || second.isEmpty()) {
      return first.isEmpty() ? second : first;
    }
    List<T> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }
}
