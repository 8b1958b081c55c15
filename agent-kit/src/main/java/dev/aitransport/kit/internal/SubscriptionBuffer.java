package dev.aitransport.kit.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.PushPublisher;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.FailureLog;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One subscription's buffer. Items are delivered by whichever thread calls {@link #drain}, one
 * thread at a time and under no lock.
 */
public final class SubscriptionBuffer<T> implements Flow.Subscription, PushPublisher.Emitter<T> {
  /** A pushing thread waits while this many items are buffered. */
  static final int ROOM = 256;

  /** The bound for sources that cannot wait. */
  static final int LIMIT = 100_000;

  private static final System.Logger LOG = System.getLogger(ToolLoop.class.getName());

  private final Flow.Subscriber<? super T> subscriber;
  private final ArrayDeque<T> queue = new ArrayDeque<>();
  private final List<Runnable> onClosed = new ArrayList<>(0);
  private long demand;
  private boolean ended;
  private boolean cancelled;
  private boolean silent;
  private boolean pusherWaits;
  private @Nullable Throwable failure;
  private @Nullable Thread opener;
  private @Nullable Thread drainer;
  private @Nullable Runnable onEmpty;
  private @Nullable Runnable onCancel;

  public SubscriptionBuffer(Flow.Subscriber<? super T> subscriber) {
    this.subscriber = requireNonNull(subscriber, "subscriber");
  }

  /** Subscribes the subscriber, then starts the source unless it cancelled at once. */
  public void open(Consumer<SubscriptionBuffer<T>> source) {
    setOpener(Thread.currentThread());
    subscriber.onSubscribe(this);
    guarded(() -> source.accept(this));
    setOpener(null);
  }

  private synchronized void setOpener(@Nullable Thread thread) {
    opener = thread;
  }

  /** Does nothing once closed, and fails the stream if the action throws. */
  void guarded(Runnable action) {
    try {
      if (!isClosed()) {
        action.run();
      }
    } catch (RuntimeException | Error thrown) {
      abort(thrown);
    }
  }

  /** Only buffers, so the caller may hold a lock. */
  synchronized void add(T item) {
    if (!ended && !cancelled) {
      queue.add(item);
    }
  }

  @Override
  public void emit(T item) {
    add(item);
    drain();
    if (awaitRoom() > LIMIT) {
      abort(
          new TransportException(
              TransportException.REPLY_FAILED,
              "The model is " + LIMIT + " events ahead of the channel, and cannot be slowed"));
    }
  }

  /** The threads that subscribe and deliver never wait, since demand may have to come from them. */
  synchronized int awaitRoom() {
    Thread self = Thread.currentThread();
    while (queue.size() >= ROOM && !ended && self != opener && self != drainer) {
      pusherWaits = true;
      try {
        wait();
      } catch (InterruptedException interrupted) {
        self.interrupt();
        break;
      }
    }
    return queue.size();
  }

  /** Runs an action once the subscriber has taken everything. It replaces any earlier one. */
  void whenEmpty(Runnable action) {
    synchronized (this) {
      onEmpty = action;
    }
    drain();
  }

  @Override
  public void complete() {
    end(null);
  }

  @Override
  public void fail(Throwable thrown) {
    end(thrown);
  }

  /** Fails the stream, and stops its source as a cancel would. */
  void abort(Throwable thrown) {
    stopSource();
    end(thrown);
  }

  private void end(@Nullable Throwable thrown) {
    synchronized (this) {
      if (!ended) {
        ended = true;
        failure = thrown;
        notifyAll();
      }
    }
    tellClosed();
    drain();
  }

  /** Runs an action when the stream ends or is cancelled, or now if it has. */
  Registration whenClosed(Runnable action) {
    synchronized (this) {
      onClosed.add(action);
    }
    if (isClosed()) {
      tellClosed();
    }
    return () -> forget(action);
  }

  private synchronized void forget(Runnable action) {
    onClosed.remove(action);
  }

  private void tellClosed() {
    List<Runnable> actions;
    synchronized (this) {
      actions = List.copyOf(onClosed);
      onClosed.clear();
    }
    actions.forEach(Runnable::run);
  }

  @Override
  public void onCancel(Runnable action) {
    synchronized (this) {
      if (!cancelled) {
        onCancel = action;
        return;
      }
    }
    action.run();
  }

  @Override
  public synchronized boolean isClosed() {
    return ended || cancelled;
  }

  @Override
  public void request(long count) {
    if (count <= 0) {
      synchronized (this) {
        queue.clear();
      }
      abort(new IllegalArgumentException("A subscriber must request at least one item (3.9)"));
      return;
    }
    synchronized (this) {
      demand = demand + count < 0 ? Long.MAX_VALUE : demand + count;
    }
    drain();
  }

  @Override
  public void cancel() {
    synchronized (this) {
      silent = true;
      queue.clear();
    }
    stopSource();
  }

  private void stopSource() {
    Runnable action;
    synchronized (this) {
      cancelled = true;
      action = onCancel;
      onCancel = null;
      notifyAll();
    }
    tellClosed();
    if (action != null) {
      action.run();
    }
  }

  /** Delivers what the subscriber has asked for, unless another call is already doing so. */
  void drain() {
    synchronized (this) {
      if (drainer != null) {
        return;
      }
      drainer = Thread.currentThread();
    }
    try {
      while (deliverOne()) {
        // Each turn delivers an item or a signal.
      }
    } catch (RuntimeException thrown) {
      FailureLog.warn(LOG, "A reply's subscriber threw, so the reply is cancelled", thrown);
      cancel();
    }
  }

  private boolean deliverOne() {
    T item = null;
    Runnable signal = null;
    synchronized (this) {
      if (!silent && !queue.isEmpty() && demand > 0) {
        demand--;
        item = queue.poll();
        if (pusherWaits && queue.size() <= ROOM / 2) {
          pusherWaits = false;
          notifyAll();
        }
      } else if (!silent && queue.isEmpty()) {
        signal = nextSignal();
      }
      if (item == null && signal == null) {
        drainer = null;
        return false;
      }
    }
    if (item != null) {
      subscriber.onNext(item);
    } else if (signal != null) {
      signal.run();
    }
    return true;
  }

  private @Nullable Runnable nextSignal() {
    Runnable waiting = onEmpty;
    onEmpty = null;
    if (!ended) {
      return waiting;
    }
    silent = true;
    Throwable thrown = failure;
    return thrown == null ? subscriber::onComplete : () -> subscriber.onError(thrown);
  }
}
