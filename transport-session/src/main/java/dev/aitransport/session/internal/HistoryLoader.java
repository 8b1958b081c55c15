package dev.aitransport.session.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.ConversationStore;
import dev.aitransport.session.internal.tree.HeapEstimate;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Channel.Page;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Loads history: older pages on demand, and whatever a gap in live deliveries hid. One job at a
 * time.
 */
public final class HistoryLoader {
  private static final int FETCH_RETRIES = 3;
  private static final int MAX_HELD_BACK = 10_000;
  private static final long MAX_PART_BYTES = 4 << 20;
  private static final Duration GAP_RETRY = Duration.ofSeconds(2);

  private final Conversation<?, ?> conversation;
  private final Channel channel;
  private final SessionSettings settings;
  // The conversation's lock guards the rest.
  private final List<WireMessage> heldBack = new ArrayList<>();
  private CompletableFuture<?> lastJob = Futures.done();
  private @Nullable Page cursor;
  private @Nullable Registration retryTimer;
  private long heldBackWeight;
  private boolean loadedAPage;
  private boolean exhausted;
  private int gaps;

  HistoryLoader(Conversation<?, ?> conversation, Channel channel, SessionSettings settings) {
    this.conversation = conversation;
    this.channel = channel;
    this.settings = settings;
  }

  public boolean hasOlder() {
    synchronized (conversation) {
      return !exhausted;
    }
  }

  /** The caller holds the lock. */
  public boolean hasLoadedAPage() {
    return loadedAPage;
  }

  /** Returns whether live messages are being kept back. The caller holds the lock. */
  public boolean isFillingGap() {
    return gaps > 0;
  }

  public CompletableFuture<Void> loadAll() {
    OlderAskers askers = new OlderAskers(conversation, from -> fetch(from, 0));
    return enqueue(
        () ->
            nextPage(() -> false)
                .thenCompose(unused -> askers.areNeeded() ? askers.read() : Futures.done()));
  }

  /** Loads older pages until the condition, which runs under the lock, holds or none is left. */
  public CompletableFuture<Void> loadUntil(BooleanSupplier enough) {
    return enqueue(() -> nextPage(enough));
  }

  private CompletableFuture<Void> enqueue(Supplier<CompletableFuture<Void>> job) {
    CompletableFuture<Void> over = new CompletableFuture<>();
    CompletableFuture<?> previous;
    synchronized (conversation) {
      previous = lastJob;
      lastJob = over;
    }
    return previous
        .thenCompose(unused -> conversation.attached())
        .thenCompose(unused -> job.get())
        .whenComplete((unused, thrown) -> settings.scheduler().execute(() -> over.complete(null)));
  }

  private CompletableFuture<Void> nextPage(BooleanSupplier enough) {
    Page from;
    boolean channelExhausted;
    synchronized (conversation) {
      if (exhausted || enough.getAsBoolean()) {
        return Futures.done();
      }
      from = cursor;
      channelExhausted = loadedAPage && from == null;
    }
    if (channelExhausted) {
      return loadStore();
    }
    return fetch(from, 0)
        .thenComposeAsync(
            page -> {
              applyWhileThereIsRoom(page);
              return nextPage(enough);
            },
            settings.scheduler());
  }

  /** A page may be parsed as it is read, and take more than the heap; so it is taken in parts. */
  private void applyWhileThereIsRoom(Page page) {
    Iterator<WireMessage> unread = page.messages().iterator();
    for (boolean more = true; more; ) {
      List<WireMessage> part = new ArrayList<>();
      long room = Math.min(MAX_PART_BYTES, conversation.memory().ceiling());
      while (room > 0 && unread.hasNext()) {
        WireMessage message = unread.next();
        part.add(message);
        room -= HeapEstimate.of(message);
      }
      more = unread.hasNext();
      synchronized (conversation) {
        if (!more) {
          advanceTo(page);
        }
        conversation.applyAll(oldestFirst(part), false);
        if (conversation.tree().hasForgotten()) {
          giveUpOlder();
          more = false;
        }
      }
    }
  }

  private void advanceTo(Page page) {
    loadedAPage = true;
    cursor = page.hasOlder() ? page : null;
    exhausted |= !page.hasOlder() && settings.store() == null;
  }

  private void giveUpOlder() {
    conversation.tree().inputs().askers().historyUnread(true);
    loadedAPage = true;
    cursor = null;
    exhausted = true;
    conversation.changed();
  }

  private CompletableFuture<Void> loadStore() {
    ConversationStore store = requireNonNull(settings.store());
    return conversation
        .storeCalls()
        .call(
            () -> store.load(channel.name()),
            TransportException.HISTORY_FAILED,
            "Loading from the store")
        .handle(
            (saved, thrown) -> {
              if (thrown != null) {
                throw Failures.of(
                    thrown, TransportException.HISTORY_FAILED, "Loading from the store");
              }
              synchronized (conversation) {
                exhausted = true;
                conversation.applyAll(oldestFirst(saved), false);
              }
              return null;
            });
  }

  private CompletableFuture<Page> fetch(@Nullable Page from, int failures) {
    CompletableFuture<Page> fetching =
        conversation
            .attached()
            .thenCompose(
                unused -> from == null ? channel.history(settings.pageSize()) : from.older());
    return settings
        .bounded(fetching, TransportException.TIMEOUT, "Fetching history")
        .exceptionallyCompose(
            thrown -> {
              TransportException cause =
                  Failures.of(thrown, TransportException.INTERNAL, "Fetching history");
              if (!cause.isRetryable() && cause.code() != TransportException.HISTORY_FAILED) {
                throw cause;
              }
              if (failures == FETCH_RETRIES) {
                throw new TransportException(
                    TransportException.HISTORY_FAILED,
                    "History could not be fetched; try again later. " + cause.getMessage(),
                    cause);
              }
              return Futures.delay(Duration.ofMillis(100L << failures), settings.scheduler())
                  .thenCompose(unused -> fetch(from, failures + 1));
            });
  }

  /**
   * Keeps live messages behind an unfilled gap, so that a run is not seen to end before its text.
   */
  boolean holdsBack(WireMessage message) {
    if (gaps == 0) {
      return false;
    }
    heldBack.add(message);
    heldBackWeight += HeapEstimate.of(message);
    if (heldBack.size() >= MAX_HELD_BACK || heldBackWeight > conversation.memory().ceiling() / 4) {
      releaseHeldBack();
    }
    return true;
  }

  private void releaseHeldBack() {
    List<WireMessage> released = List.copyOf(heldBack);
    heldBack.clear();
    heldBackWeight = 0;
    conversation.applyHeldBack(released);
  }

  /** Reloads all that was loaded, since any of it may have been changed or deleted unseen. */
  void fillGap() {
    String oldestKnown;
    synchronized (conversation) {
      gaps++;
      oldestKnown = conversation.tree().oldestSerial();
    }
    reload(oldestKnown);
  }

  private void reload(@Nullable String oldestKnown) {
    enqueue(() -> collect(null, oldestKnown, new ArrayList<>(), 0))
        .whenComplete(
            (unused, thrown) -> {
              synchronized (conversation) {
                if (conversation.stopCause() != null) {
                  return;
                }
                if (thrown != null) {
                  conversation
                      .errors()
                      .emit(
                          Failures.of(
                              thrown, TransportException.HISTORY_FAILED, "Reloading history"));
                  retryTimer = settings.scheduler().schedule(() -> reload(oldestKnown), GAP_RETRY);
                } else if (--gaps == 0) {
                  releaseHeldBack();
                  conversation
                      .errors()
                      .emit(
                          new TransportException(
                              TransportException.CONTINUITY_LOST,
                              "Messages were missed and have been reloaded from history; nothing needs doing"));
                }
              }
            });
  }

  private CompletableFuture<Void> collect(
      @Nullable Page from, @Nullable String oldestKnown, List<WireMessage> collected, long weight) {
    return fetch(from, 0)
        .thenComposeAsync(
            page -> {
              long total = weight;
              for (WireMessage message : page.messages()) {
                total += HeapEstimate.of(message);
                if (total > conversation.memory().ceiling()) {
                  keepOnly(collected, message.serial());
                  return Futures.done();
                }
                collected.add(message);
              }
              synchronized (conversation) {
                // A page that an earlier job fetched from before the gap can have lowered the mark.
                String mark = oldestKnown == null ? null : conversation.tree().oldestSerial();
                boolean reached =
                    mark != null
                        && !collected.isEmpty()
                        && collected.get(collected.size() - 1).serial().compareTo(mark) <= 0;
                if (reached || !page.hasOlder()) {
                  advanceTo(page);
                  conversation.applyAll(oldestFirst(collected), true);
                  return Futures.done();
                }
              }
              return collect(page, oldestKnown, collected, total);
            },
            settings.scheduler());
  }

  /** What a gap hid does not fit, so all that is older must go too. */
  private void keepOnly(List<WireMessage> newest, String firstLeftOut) {
    synchronized (conversation) {
      conversation.tree().forgetThrough(firstLeftOut);
      conversation.memory().forgot("its memory limits");
      conversation.applyAll(oldestFirst(newest), true);
      giveUpOlder();
    }
  }

  void stop() {
    heldBack.clear();
    if (retryTimer != null) {
      retryTimer.close();
    }
  }

  private static List<WireMessage> oldestFirst(List<WireMessage> messages) {
    List<WireMessage> sorted = new ArrayList<>(messages);
    sorted.sort(Comparator.comparing(WireMessage::serial));
    return sorted;
  }
}
