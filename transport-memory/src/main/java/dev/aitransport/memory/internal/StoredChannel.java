package dev.aitransport.memory.internal;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.aitransport.memory.Fault;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One channel as the service holds it. A change is queued for each reader under the lock, which
 * fixes its order, and handed over after the lock is released.
 */
public final class StoredChannel {
  private static final int SYSTEM_RATE_LIMIT = 42910;
  private static final int CHANNEL_RATE_LIMIT = 42913;
  private static final int UNAVAILABLE = 50300;
  private static final Duration LONGEST_OUTAGE = Duration.ofSeconds(1);

  /** Changed only by the store, atomically with its map. */
  final AtomicInteger users = new AtomicInteger();

  private final ChannelStore store;
  private final String name;
  private final SeededRandom dice;
  private final MessageLog log;
  private final RateLimiter limiter;
  private final List<ReaderQueue> attachments = new CopyOnWriteArrayList<>();
  private final ReplayBuffer replay;
  private volatile boolean blank = true;

  StoredChannel(ChannelStore store, String name) {
    this.store = store;
    this.name = name;
    this.dice = new SeededRandom(store, name);
    this.log = new MessageLog(store, this::broadcast);
    this.limiter = new RateLimiter(store.settings().scheduler().nanoTime());
    this.replay = new ReplayBuffer(store.settings(), store.nextSerial());
  }

  public String name() {
    return name;
  }

  /** Returns how long the next trip between a client and the store takes. */
  public long tripNanos() {
    return dice.tripNanos();
  }

  /** Applies a write, unless it is invalid or a fault stops it. Never throws. */
  public WriteOutcome write(WriteRequest write) {
    WriteOutcome outcome;
    synchronized (this) {
      blank = false;
      try {
        admit(write);
        outcome = applyAndAnswer(write);
      } catch (TransportException refusal) {
        store.counters().countRefusal(write);
        outcome = WriteOutcome.failed(refusal);
      }
    }
    deliver();
    return outcome;
  }

  /** Returns true with the given probability, drawn from the channel's random sequence. */
  public boolean chance(double probability) {
    return dice.chance(probability);
  }

  public void delete(String serial) {
    IncomingMessage unchanged =
        new IncomingMessage(
            new OutgoingMessage(null, MissingNode.getInstance(), Extras.NONE), null);
    synchronized (this) {
      log.change(
          new WriteRequest.Change(
              new Author(null, null, true), WireMessage.Action.DELETE, serial, unchanged),
          false);
    }
    deliver();
  }

  /**
   * Adds a reader, who hears nothing until the attachment is drained or the channel changes.
   *
   * @param resumeAfter the last version that the reader has; what followed is replayed if still
   *     kept
   */
  public synchronized ReaderQueue attach(
      DeliverySink sink, boolean wholeAppends, @Nullable String resumeAfter) {
    blank &= store.settings().replayedChanges() == 0;
    String now = store.nextSerial();
    List<Revision> missed =
        resumeAfter == null || resumeAfter.compareTo(now) >= 0 ? null : replay.after(resumeAfter);
    ReaderQueue attachment =
        new ReaderQueue(store.settings().scheduler(), dice, sink, wholeAppends);
    if (resumeAfter == null || missed == null) {
      attachment.begin(now, false);
    } else {
      attachment.begin(resumeAfter, true);
      missed.forEach(attachment::offer);
    }
    attachments.add(attachment);
    store.counters().attachments.increment();
    return attachment;
  }

  public void detach(ReaderQueue attachment) {
    remove(attachment);
    attachment.close();
  }

  public int attachmentCount() {
    return attachments.size();
  }

  /** Makes every reader miss what comes during the outage, and then tells it so. */
  public void interrupt(Duration outage) {
    synchronized (this) {
      attachments.forEach(attachment -> interrupt(attachment, outage));
    }
    deliver();
  }

  public void fail(TransportException cause) {
    for (ReaderQueue attachment : attachments) {
      remove(attachment);
      attachment.fail(cause);
      attachment.drain();
    }
  }

  public synchronized HistoryQuery.Result history(HistoryQuery query) {
    if (store.faults().probability(Fault.FAIL_HISTORY) > 0) {
      // Forgetting the channel would start its dice again, and fail every retry alike.
      blank = false;
    }
    refuseIf(Fault.FAIL_HISTORY, UNAVAILABLE);
    return log.page(query);
  }

  public synchronized List<ProtocolDelivery> everything() {
    return log.everything();
  }

  public synchronized void clear() {
    log.clear();
    replay.clear(store.nextSerial());
    blank = true;
  }

  /** Returns whether there is nothing to keep once nobody uses the channel. */
  boolean isBlank() {
    return blank;
  }

  public static TransportException appendsDisabled(String channel) {
    return new TransportException(
        TransportException.APPENDS_DISABLED,
        "Messages on "
            + channel
            + " cannot be changed; enable the channel rule \"Message annotations, updates, deletes, and appends\" for its namespace");
  }

  private void admit(WriteRequest write) {
    if (write instanceof WriteRequest.Change && dice.strikes(Fault.APPENDS_DISABLED)) {
      throw appendsDisabled(name);
    }
    int limit = store.faults().rateLimit();
    if (limit > 0
        && !limiter.tryAcquire(write.count(), limit, store.settings().scheduler().nanoTime())) {
      store.counters().rateLimited.increment();
      throw new TransportException(
          CHANNEL_RATE_LIMIT, "The channel takes " + limit + " messages a second; send fewer");
    }
    refuseIf(write.isAppend() ? Fault.REFUSE_APPEND : Fault.REFUSE_WRITE, SYSTEM_RATE_LIMIT);
    refuseIf(Fault.SERVER_ERROR, UNAVAILABLE);
  }

  private WriteOutcome applyAndAnswer(WriteRequest write) {
    boolean silent = dice.strikes(Fault.NO_ANSWER);
    if (silent && dice.next() < 0.5) {
      return WriteOutcome.SILENCE;
    }
    List<String> serials =
        write instanceof WriteRequest.Change change
            ? List.of(apply(change))
            : log.publish((WriteRequest.Publish) write);
    if (silent) {
      return WriteOutcome.SILENCE;
    }
    return dice.strikes(Fault.FAIL_AFTER_APPLY)
        ? WriteOutcome.failed(injected(Fault.FAIL_AFTER_APPLY, TransportException.INTERNAL))
        : new WriteOutcome(serials, null, true);
  }

  private String apply(WriteRequest.Change change) {
    String version = log.change(change, !dice.strikes(Fault.NO_CHANGE_DEDUPLICATION));
    if (change.isAppend() && dice.strikes(Fault.REPEAT_APPEND)) {
      try {
        return log.change(change, false);
      } catch (TransportException noRoomForTheRepeat) {
        return version;
      }
    }
    return version;
  }

  private void refuseIf(Fault fault, int code) {
    if (dice.strikes(fault)) {
      throw injected(fault, code);
    }
  }

  private static TransportException injected(Fault fault, int code) {
    return new TransportException(code, "The test fault " + fault + " struck; try again");
  }

  private void broadcast(Revision revision) {
    replay.add(revision);
    for (ReaderQueue attachment : attachments) {
      if (attachment.isInterrupted()) {
        continue;
      }
      if (dice.strikes(Fault.LOSE_CONTINUITY)) {
        interrupt(
            attachment, Duration.ofNanos(1 + (long) (dice.next() * LONGEST_OUTAGE.toNanos())));
      } else {
        attachment.offer(revision);
      }
    }
  }

  private void interrupt(ReaderQueue attachment, Duration outage) {
    if (outage.isZero()) {
      attachment.restart(store.nextSerial());
    } else {
      attachment.interrupt(outage, () -> restart(attachment));
    }
  }

  private void restart(ReaderQueue attachment) {
    synchronized (this) {
      attachment.restart(store.nextSerial());
    }
    attachment.drain();
  }

  private void remove(ReaderQueue attachment) {
    if (attachments.remove(attachment)) {
      store.counters().attachments.decrement();
    }
  }

  private void deliver() {
    for (ReaderQueue attachment : attachments) {
      attachment.drain();
    }
  }
}
