package dev.aitransport.memory.internal;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A channel's latest changes, kept for as long as a reader may come back for them. */
final class ReplayBuffer {
  private static final Duration WINDOW = Duration.ofMinutes(2);

  private final StoreSettings settings;
  private final Deque<Revision> revisions = new ArrayDeque<>(0);
  private String start;
  private boolean expiryScheduled;

  ReplayBuffer(StoreSettings settings, String start) {
    this.settings = settings;
    this.start = start;
  }

  synchronized void add(Revision revision) {
    revisions.add(revision);
    if (revisions.size() > settings.replayedChanges()) {
      start = revisions.remove().version();
    }
    scheduleExpiry();
  }

  /** Returns the changes after a version, or null if some of them are no longer kept. */
  synchronized @Nullable List<Revision> after(String version) {
    return version.compareTo(start) < 0
        ? null
        : revisions.stream().filter(revision -> revision.version().compareTo(version) > 0).toList();
  }

  synchronized void clear(String now) {
    revisions.clear();
    start = now;
  }

  private void scheduleExpiry() {
    if (!expiryScheduled && !revisions.isEmpty()) {
      expiryScheduled = true;
      settings.scheduler().schedule(this::expire, WINDOW);
    }
  }

  private synchronized void expire() {
    long cutoff = settings.scheduler().currentTimeMillis() - WINDOW.toMillis();
    while (!revisions.isEmpty()
        && revisions.element().entry().message().version().timestamp() <= cutoff) {
      start = revisions.remove().version();
    }
    expiryScheduled = false;
    scheduleExpiry();
  }
}
