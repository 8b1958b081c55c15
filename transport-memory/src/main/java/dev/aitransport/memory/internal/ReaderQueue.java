package dev.aitransport.memory.internal;

import dev.aitransport.memory.Fault;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.FailureLog;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** One reader's queue of deliveries. It keeps their order whatever the delay of each. */
public final class ReaderQueue {
  private static final System.Logger LOG = System.getLogger(ReaderQueue.class.getName());
  private static final long MERGE_WINDOW_NANOS = 40_000_000;

  private final Scheduler scheduler;
  private final SeededRandom dice;
  private final DeliverySink sink;
  private final boolean wholeAppends;
  private final Deque<Pending> queue = new ArrayDeque<>(4);

  /** The serial at which continuity last began. */
  private String point = "";

  private volatile @Nullable Registration outage;
  private @Nullable Registration timer;
  private boolean draining;
  private boolean ended;

  ReaderQueue(Scheduler scheduler, SeededRandom dice, DeliverySink sink, boolean wholeAppends) {
    this.scheduler = scheduler;
    this.dice = dice;
    this.sink = sink;
    this.wholeAppends = wholeAppends;
  }

  /** Hands over what is due. A call made while another is at work leaves it to that one. */
  public void drain() {
    Pending next = take(false);
    try {
      while (next != null) {
        handOver(next);
        next = take(true);
      }
    } finally {
      if (next != null) {
        // An Error, such as a listener's failed assertion, is on its way to the test.
        synchronized (this) {
          draining = false;
        }
      }
    }
  }

  synchronized void begin(String start, boolean resumed) {
    point = start;
    add(null, () -> sink.onAttached(start, resumed), false);
  }

  synchronized void offer(Revision revision) {
    boolean delta =
        revision.isAppend()
            && !wholeAppends
            && revision.previousAppend().compareTo(point) > 0
            && !dice.strikes(Fault.APPEND_AS_UPDATE);
    ProtocolDelivery entry = delta ? revision.entry() : revision.whole();
    if (delta && mergeIntoLast(entry)) {
      return;
    }
    boolean held = delta && dice.strikes(Fault.MERGE_APPENDS);
    add(entry, null, held);
    if (!held && dice.strikes(Fault.REPEAT_DELIVERY)) {
      add(entry, null, false);
    }
  }

  boolean isInterrupted() {
    return outage != null;
  }

  synchronized void interrupt(Duration length, Runnable afterwards) {
    endOutage();
    if (!ended) {
      outage = scheduler.schedule(afterwards, length);
    }
  }

  synchronized void restart(String start) {
    endOutage();
    point = start;
    add(null, () -> sink.onDiscontinuity(start), false);
  }

  synchronized void fail(TransportException cause) {
    endOutage();
    add(null, () -> sink.onFailure(cause), false);
    ended = true;
  }

  synchronized void close() {
    ended = true;
    queue.clear();
    endOutage();
    cancelTimer();
  }

  private void add(@Nullable ProtocolDelivery entry, @Nullable Runnable signal, boolean held) {
    if (!ended) {
      long delay = dice.tripNanos() + (held ? MERGE_WINDOW_NANOS : 0);
      queue.add(
          new Pending(
              entry, signal, delay > 0, delay > 0 ? scheduler.nanoTime() + delay : 0, held));
    }
  }

  private boolean mergeIntoLast(ProtocolDelivery append) {
    Pending last = queue.peekLast();
    ProtocolDelivery earlier = last != null && last.held() ? last.entry() : null;
    if (earlier == null || !earlier.message().serial().equals(append.message().serial())) {
      return false;
    }
    ProtocolDelivery merged =
        append.as(WireMessage.Action.APPEND, earlier.message().text() + append.message().text());
    queue.add(new Pending(merged, null, true, queue.removeLast().due(), true));
    return true;
  }

  private synchronized @Nullable Pending take(boolean alreadyDraining) {
    if (draining && !alreadyDraining) {
      return null;
    }
    Pending head = queue.peek();
    long wait = head != null && head.delayed() ? head.due() - scheduler.nanoTime() : 0;
    draining = head != null && wait <= 0;
    if (draining) {
      cancelTimer();
      return queue.remove();
    }
    if (head != null && timer == null) {
      timer = scheduler.schedule(this::wake, Duration.ofNanos(wait));
    }
    return null;
  }

  private void wake() {
    synchronized (this) {
      cancelTimer();
    }
    drain();
  }

  private void handOver(Pending pending) {
    try {
      if (pending.entry() != null) {
        sink.onEntry(pending.entry());
      } else if (pending.signal() != null) {
        pending.signal().run();
      }
    } catch (RuntimeException thrown) {
      FailureLog.warn(LOG, "A channel listener threw", thrown);
    }
  }

  private void endOutage() {
    Registration running = outage;
    if (running != null) {
      running.close();
      outage = null;
    }
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.close();
      timer = null;
    }
  }

  /** An entry or a signal. A held entry is an append that later ones may still join. */
  private record Pending(
      @Nullable ProtocolDelivery entry,
      @Nullable Runnable signal,
      boolean delayed,
      long due,
      boolean held) {}
}
