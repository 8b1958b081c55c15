package dev.aitransport.vercel;

import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a message at one moment. Taking it costs the same however long the message is: a
 * growing part becomes a string, or parsed JSON, only when somebody reads it.
 */
final class LazyParts extends AbstractList<UIPart> implements RandomAccess {
  private final List<Supplier<UIPart>> parts;
  private final int newerIndex;
  private final @Nullable Supplier<UIPart> newer;

  /** Shares {@code parts} with earlier snapshots, and overrides the one that has changed since. */
  LazyParts(List<Supplier<UIPart>> parts, int newerIndex, @Nullable Supplier<UIPart> newer) {
    this.parts = parts;
    this.newerIndex = newerIndex;
    this.newer = newer;
  }

  @Override
  public UIPart get(int index) {
    return (index == newerIndex && newer != null ? newer : parts.get(index)).get();
  }

  @Override
  public int size() {
    return parts.size();
  }
}
