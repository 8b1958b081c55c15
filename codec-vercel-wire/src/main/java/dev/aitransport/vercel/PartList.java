package dev.aitransport.vercel;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a message being folded, of which a snapshot after one token costs next to nothing.
 */
final class PartList {
  private final List<Supplier<UIPart>> parts = new ArrayList<>();

  /** The copy of {@link #parts} that snapshots share, while only {@link #growing} changes. */
  private @Nullable List<Supplier<UIPart>> shared;

  /** The part that grew last. Its entry in {@link #parts} is out of date. */
  private @Nullable GrowingPart growing;

  int size() {
    return parts.size();
  }

  UIPart get(int index) {
    settle();
    return parts.get(index).get();
  }

  void add(UIPart part) {
    parts.add(() -> part);
    shared = null;
  }

  void set(int index, UIPart part) {
    settle();
    parts.set(index, () -> part);
    shared = null;
  }

  /** Adds an empty part that will grow. */
  GrowingPart open(Function<String, UIPart> build) {
    GrowingPart part = new GrowingPart(parts.size(), build);
    parts.add(part.snapshot());
    shared = null;
    return part;
  }

  void append(GrowingPart part, String more) {
    if (part != growing) {
      settle();
      growing = part;
    }
    part.append(more);
  }

  List<UIPart> snapshot() {
    if (shared == null) {
      shared = List.copyOf(parts);
    }
    return growing == null
        ? new LazyParts(shared, -1, null)
        : new LazyParts(shared, growing.index(), growing.snapshot());
  }

  private void settle() {
    if (growing != null) {
      parts.set(growing.index(), growing.snapshot());
      growing = null;
      shared = null;
    }
  }
}
