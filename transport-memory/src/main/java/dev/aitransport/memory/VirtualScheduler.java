package dev.aitransport.memory;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Require;
import java.time.Duration;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A scheduler whose time moves only when a test moves it. Tasks run on the thread that drives it,
 * by due time and then in the order they were given, so a test runs the same way every time. What a
 * task throws reaches the driving call.
 */
public final class VirtualScheduler implements Scheduler {
  private static final long START_MILLIS = 1_800_000_000_000L;
  private static final Duration PATIENCE = Duration.ofDays(1);

  private final NavigableSet<Task> tasks = new TreeSet<>();
  private long nextOrder;
  private volatile long now;

  /** Creates a scheduler whose clock starts at a fixed date. */
  public VirtualScheduler() {}

  @Override
  public long nanoTime() {
    return now;
  }

  @Override
  public long currentTimeMillis() {
    return START_MILLIS + now / 1_000_000;
  }

  @Override
  public synchronized Registration schedule(Runnable task, Duration delay) {
    Task timer = new Task(after(delay), nextOrder++, task);
    tasks.add(timer);
    return () -> cancel(timer);
  }

  @Override
  public void execute(Runnable task) {
    schedule(task, Duration.ZERO);
  }

  /** Runs what is due now, and whatever that makes due now. Time stays where it is. */
  public void runUntilIdle() {
    advance(Duration.ZERO);
  }

  /** Moves time on, running each task at the moment it is due. */
  public void advance(Duration duration) {
    long end = after(Require.notNegative(duration, "duration"));
    for (Task task = takeDueBy(end); task != null; task = takeDueBy(end)) {
      task.action().run();
    }
    synchronized (this) {
      now = Math.max(now, end);
    }
  }

  /**
   * Runs tasks, moving time as far as needed, until the future is done. Returns its value, or
   * throws its failure without the future's wrapper. Work on other threads is not waited for.
   *
   * @throws IllegalStateException if no task is left, or a virtual day has passed, and the future
   *     is still not done
   */
  public <T extends @Nullable Object> T await(CompletableFuture<T> future) {
    long end = after(PATIENCE);
    runUntilIdle();
    while (!future.isDone()) {
      Task task = takeDueBy(end);
      if (task == null) {
        throw new IllegalStateException(
            pendingTimers() == 0
                ? "The future can never complete: no task or timer is left"
                : "The future did not complete within a virtual day");
      }
      task.action().run();
      runUntilIdle();
    }
    try {
      return future.join();
    } catch (CompletionException wrapper) {
      throw Failures.unwrap(wrapper) instanceof RuntimeException cause ? cause : wrapper;
    }
  }

  /** Returns how many timers and tasks have neither run nor been cancelled. */
  public synchronized int pendingTimers() {
    return tasks.size();
  }

  private long after(Duration delay) {
    long start = now;
    return start
        + Math.min(Math.max(0, TimeUnit.NANOSECONDS.convert(delay)), Long.MAX_VALUE - start);
  }

  private synchronized @Nullable Task takeDueBy(long end) {
    if (tasks.isEmpty() || tasks.first().due() > end) {
      return null;
    }
    now = Math.max(now, tasks.first().due());
    return tasks.pollFirst();
  }

  private synchronized void cancel(Task timer) {
    tasks.remove(timer);
  }

  private record Task(long due, long order, Runnable action) implements Comparable<Task> {
    @Override
    public int compareTo(Task other) {
      return due == other.due ? Long.compare(order, other.order) : Long.compare(due, other.due);
    }
  }
}
