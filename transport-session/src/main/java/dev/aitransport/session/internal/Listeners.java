package dev.aitransport.session.internal;

import dev.aitransport.spi.Registration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Listeners that each get their events in order on an executor, without holding up the others. */
public final class Listeners<T> {
  private final Executor executor;
  private final int capacity;
  private final Consumer<Throwable> onThrow;
  private final List<Mailbox> mailboxes = new CopyOnWriteArrayList<>();

  /** A listener more than {@code capacity} events behind loses the oldest. */
  Listeners(Executor executor, int capacity, Consumer<Throwable> onThrow) {
    this.onThrow = onThrow;
    this.executor = executor;
    this.capacity = capacity;
  }

  public Registration add(Consumer<T> listener) {
    Mailbox mailbox = new Mailbox(listener);
    mailboxes.add(mailbox);
    return () -> {
      mailboxes.remove(mailbox);
      mailbox.clear();
    };
  }

  public boolean isEmpty() {
    return mailboxes.isEmpty();
  }

  public void emit(T event) {
    for (Mailbox mailbox : mailboxes) {
      if (mailbox.offer(event)) {
        executor.execute(mailbox);
      }
    }
  }

  public void clear() {
    mailboxes.clear();
  }

  private final class Mailbox implements Runnable {
    private final Consumer<T> listener;
    private final Deque<T> events = new ArrayDeque<>(2);
    private boolean scheduled;

    Mailbox(Consumer<T> listener) {
      this.listener = listener;
    }

    synchronized boolean offer(T event) {
      if (events.size() == capacity) {
        events.removeFirst();
      }
      events.add(event);
      boolean wasIdle = !scheduled;
      scheduled = true;
      return wasIdle;
    }

    synchronized void clear() {
      events.clear();
    }

    private synchronized @Nullable T take() {
      T event = events.poll();
      scheduled = event != null;
      return event;
    }

    @Override
    public void run() {
      for (T event = take(); event != null; event = take()) {
        try {
          listener.accept(event);
        } catch (RuntimeException | Error thrown) {
          onThrow.accept(thrown);
        }
      }
    }
  }
}
