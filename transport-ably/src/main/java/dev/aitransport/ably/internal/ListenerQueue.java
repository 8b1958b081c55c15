package dev.aitransport.ably.internal;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One handle's listener, and what it has yet to be told. A listener that falls far behind misses
 * messages and is told of a discontinuity, so that it holds neither memory nor the other handles.
 * For the loop only, except {@link #stop}.
 */
final class ListenerQueue {
  static final int MAX_BACKLOG = 4096;

  /** Covers the seconds in which history may still lag behind the start of deliveries. */
  private static final int MAX_FIRST_SERIALS = 1024;

  private static final long FIRST_NANOS = Duration.ofSeconds(20).toNanos();

  private final Channel.Listener listener;
  private final Executor loop;
  private final Executor calls = new BoundedExecutor(Scheduler.shared(), 1);
  private final AtomicInteger backlog = new AtomicInteger();
  private volatile boolean stopped;
  private boolean behind;
  private @Nullable String attachPoint;
  private Set<String> unseen = new HashSet<>();
  private Set<String> firstSerials = new HashSet<>();
  private boolean begun;
  private long beganAt;

  ListenerQueue(Channel.Listener listener, Executor loop) {
    this.listener = listener;
    this.loop = loop;
  }

  /** Returns where this listener's deliveries begin, or null if history must start from now. */
  @Nullable String attachPoint() {
    return attachPoint;
  }

  boolean hasBegun() {
    return begun;
  }

  /** Returns how long deliveries have been flowing without a gap. */
  Duration age() {
    return Duration.ofNanos(System.nanoTime() - beganAt);
  }

  /** Returns whether each of these messages was among the first deliveries. */
  boolean wasGivenAll(Set<String> serials) {
    return firstSerials.containsAll(serials);
  }

  /** Tells the listener that the history which it was given was incomplete. */
  void reportGap() {
    tell(listener::onDiscontinuity);
  }

  void begin(@Nullable String point, OpenTexts open) {
    begun = true;
    beganAt = System.nanoTime();
    firstSerials = new HashSet<>();
    attachPoint = point;
    unseen = open.serials();
  }

  void beginAgain(@Nullable String point, OpenTexts open) {
    if (!behind) {
      begin(point, open);
      tell(listener::onDiscontinuity);
    }
  }

  void deliver(WireMessage message, Supplier<WireMessage> whole, OpenTexts open) {
    if (behind) {
      return;
    }
    if (backlog.get() >= MAX_BACKLOG) {
      behind = true;
      calls.execute(() -> loop.execute(() -> caughtUp(open)));
      return;
    }
    if (firstSerials.size() < MAX_FIRST_SERIALS && System.nanoTime() - beganAt < FIRST_NANOS) {
      firstSerials.add(message.serial());
    }
    WireMessage delivery = unseen.remove(message.serial()) ? whole.get() : message;
    tell(() -> listener.onMessage(delivery));
  }

  void fail(TransportException cause) {
    tell(
        () -> {
          stop();
          listener.onFailure(cause);
        });
  }

  boolean isStopped() {
    return stopped;
  }

  void stop() {
    stopped = true;
  }

  private void caughtUp(OpenTexts open) {
    behind = false;
    beginAgain(null, open);
  }

  private void tell(Runnable call) {
    backlog.incrementAndGet();
    calls.execute(
        () -> {
          backlog.decrementAndGet();
          if (!stopped) {
            call.run();
          }
        });
  }
}
