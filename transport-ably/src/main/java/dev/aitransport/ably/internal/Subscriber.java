package dev.aitransport.ably.internal;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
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
final class Subscriber {
  static final int MAX_BACKLOG = 4096;

  private final Channel.Listener listener;
  private final Executor loop;
  private final Executor calls = new Limited(Scheduler.shared(), 1);
  private final AtomicInteger backlog = new AtomicInteger();
  private volatile boolean stopped;
  private boolean behind;
  private @Nullable String attachPoint;
  private Set<String> unseen = new HashSet<>();

  Subscriber(Channel.Listener listener, Executor loop) {
    this.listener = listener;
    this.loop = loop;
  }

  /** Returns where this listener's deliveries begin, or null if history must start from now. */
  @Nullable String attachPoint() {
    return attachPoint;
  }

  void begin(@Nullable String point, OpenTexts open) {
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
