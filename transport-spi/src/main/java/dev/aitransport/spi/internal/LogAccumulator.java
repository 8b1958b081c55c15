package dev.aitransport.spi.internal;

import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Decoded;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.Terminal;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Folds a log of messages. Growth at the end is folded at once; any other change only marks the
 * projection stale, and the next read rebuilds it. Nothing is folded before the first read.
 */
public final class LogAccumulator<I, O, P, M> implements Accumulator<P, M> {
  private static final System.Logger LOG = System.getLogger(Accumulator.class.getName());

  private final Codec<I, O, P, M> codec;
  private final Metrics metrics;
  private final Supplier<P> initial;
  private final Predicate<LatestVersion> admitted;
  private final TreeMap<String, LatestVersion> log = new TreeMap<>();
  private @Nullable LatestVersion lastChanged;
  private @Nullable Fold fold;

  public LogAccumulator(Codec<I, O, P, M> codec, Metrics metrics) {
    this(codec, metrics, codec::init, message -> true);
  }

  /**
   * Call {@link #invalidate} whenever {@code initial} or {@code admitted} would answer otherwise.
   */
  public LogAccumulator(
      Codec<I, O, P, M> codec,
      Metrics metrics,
      Supplier<P> initial,
      Predicate<LatestVersion> admitted) {
    this.codec = codec;
    this.metrics = metrics;
    this.initial = initial;
    this.admitted = admitted;
  }

  @Override
  public void accept(WireMessage message) {
    if (message.extras().isEphemeral()) {
      return;
    }
    LatestVersion stored =
        lastChanged != null && lastChanged.serial().equals(message.serial())
            ? lastChanged
            : log.get(message.serial());
    lastChanged = stored;
    if (stored == null) {
      add(new LatestVersion(message));
      return;
    }
    switch (stored.apply(message)) {
      case NONE -> {}
      case GREW -> grew(stored, message);
      case REPLACED -> invalidate();
    }
  }

  public void add(LatestVersion message) {
    log.put(message.serial(), message);
    if (fold != null && log.lastKey().equals(message.serial())) {
      fold.whole(message);
    } else {
      invalidate();
    }
  }

  /** Takes a delivery for which {@link LatestVersion#apply} answered {@code GREW}. */
  public void grew(LatestVersion message, WireMessage delivery) {
    if (fold != null && !fold.growth(message, delivery)) {
      invalidate();
    }
  }

  public void remove(LatestVersion message) {
    log.remove(message.serial());
    invalidate();
  }

  public void invalidate() {
    fold = null;
  }

  /** Returns every message in serial order, admitted or not. */
  public Collection<LatestVersion> log() {
    return log.values();
  }

  @Override
  public P projection() {
    return current().projection;
  }

  @Override
  public List<CodecMessage<M>> messages() {
    return current().messages();
  }

  @Override
  public List<CodecMessage<M>> completedMessages() {
    Set<String> writing = new HashSet<>();
    Set<String> open = new HashSet<>();
    Set<String> over = new HashSet<>(current().terminated);
    for (LatestVersion message : log.values()) {
      if (counts(message) && WireNames.OUTPUT.equals(message.name())) {
        String id = messageId(message);
        (message.isOpenStream() ? open : writing).add(id);
        if (WireNames.CANCELLED.equals(WireNames.streamHeader(message.extras(), WireNames.STATUS))
            && message.header(WireNames.CONTINUED) == null) {
          over.add(id);
        }
      }
    }
    writing.removeAll(over);
    writing.addAll(open);
    return messages().stream().filter(message -> !writing.contains(message.id())).toList();
  }

  @Override
  public boolean hasActiveStream() {
    return log.values().stream()
        .anyMatch(
            message ->
                message.isOpenStream()
                    && WireNames.OUTPUT.equals(message.name())
                    && counts(message));
  }

  private boolean counts(LatestVersion message) {
    return !message.isDeleted() && admitted.test(message);
  }

  private static String messageId(LatestVersion message) {
    return message.extras().transport().getOrDefault(WireNames.MESSAGE_ID, "");
  }

  private Fold current() {
    if (fold == null) {
      Fold rebuilt = new Fold();
      log.values().forEach(rebuilt::whole);
      fold = rebuilt;
    }
    return fold;
  }

  private record Growable(LatestVersion message, String messageId) {}

  /** One pass over the log, which can go on as long as the log only grows. */
  private final class Fold {
    final Decoder<I, O> decoder = codec.createDecoder();
    final Set<String> terminated = new HashSet<>();

    /**
     * The streams that nothing but other streams has followed. Only their growth gives the same
     * result now as in its place in the log.
     */
    final Map<String, Growable> growable = new HashMap<>();

    P projection = initial.get();
    @Nullable List<CodecMessage<M>> snapshot;

    void whole(LatestVersion message) {
      boolean content =
          WireNames.OUTPUT.equals(message.name()) || WireNames.INPUT.equals(message.name());
      if (!content || !counts(message)) {
        return;
      }
      if (WireNames.isStream(message.extras())) {
        growable.put(message.streamId(), new Growable(message, messageId(message)));
      } else {
        growable.clear();
      }
      apply(message, message.snapshot(), messageId(message));
    }

    boolean growth(LatestVersion message, WireMessage delivery) {
      Growable stream = growable.get(message.streamId());
      if (stream == null || stream.message() != message) {
        return !counts(message);
      }
      return apply(message, delivery, stream.messageId());
    }

    private boolean apply(LatestVersion message, WireMessage delivery, String messageId) {
      snapshot = null;
      try {
        Decoded<I, O> events = decoder.decode(delivery);
        for (int i = 0; i < events.inputs().size(); i++) {
          projection = codec.foldInput(projection, events.inputs().get(i), messageId);
        }
        for (int i = 0; i < events.outputs().size(); i++) {
          O output = events.outputs().get(i);
          projection = codec.foldOutput(projection, output, messageId);
          if (codec.terminalOf(output) != Terminal.NONE) {
            terminated.add(messageId);
          }
        }
        TransportException skipped = events.skipped();
        if (skipped != null) {
          report(message, skipped);
        }
        return skipped == null && !events.replaced();
      } catch (RuntimeException thrown) {
        report(
            message,
            Failures.of(
                thrown,
                TransportException.SUBSCRIPTION_FAILED,
                "Folding message " + message.serial()));
        return false;
      }
    }

    private void report(LatestVersion message, TransportException why) {
      if (message.firstReport()) {
        LOG.log(
            System.Logger.Level.DEBUG,
            "Skipped message {0} with code {1}",
            message.serial(),
            Integer.toString(why.code()));
        metrics.skipped(why);
      }
    }

    List<CodecMessage<M>> messages() {
      if (snapshot == null) {
        snapshot = List.copyOf(codec.getMessages(projection));
      }
      return snapshot;
    }
  }
}
