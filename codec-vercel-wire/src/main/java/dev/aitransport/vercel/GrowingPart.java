package dev.aitransport.vercel;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A part whose text is still arriving. Characters are only ever added, so a snapshot is the array
 * and a length, and stays true on any thread while the part grows.
 */
final class GrowingPart {
  private final int index;
  private final Function<String, UIPart> build;
  private char[] chars = new char[64];
  private int length;

  /** Takes the part's place in its message, and what makes the part from its text. */
  GrowingPart(int index, Function<String, UIPart> build) {
    this.index = index;
    this.build = build;
  }

  int index() {
    return index;
  }

  void append(String more) {
    int needed = length + more.length();
    if (needed > chars.length) {
      chars = Arrays.copyOf(chars, Math.max(needed, 2 * chars.length));
    }
    more.getChars(0, more.length(), chars, length);
    length = needed;
  }

  String text() {
    return new String(chars, 0, length);
  }

  Supplier<UIPart> snapshot() {
    return new Snapshot(chars, length, build);
  }

  private static final class Snapshot implements Supplier<UIPart> {
    private final char[] chars;
    private final int length;
    private final Function<String, UIPart> build;

    /** Two threads may each build it; they get equal records. */
    private @Nullable UIPart part;

    Snapshot(char[] chars, int length, Function<String, UIPart> build) {
      this.chars = chars;
      this.length = length;
      this.build = build;
    }

    @Override
    public UIPart get() {
      UIPart built = part;
      if (built == null) {
        built = build.apply(new String(chars, 0, length));
        part = built;
      }
      return built;
    }
  }
}
