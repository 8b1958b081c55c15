package dev.aitransport.tck.internal;

import java.util.ArrayList;
import java.util.List;

/**
 * The decisions of one try: pacing, faults and orders. They are a generated list, read in a circle,
 * so that they shrink with the reply. Zero always picks the plainest option.
 */
public final class TrialChoices {
  private final List<Integer> values;
  private int position;

  public TrialChoices(List<Integer> values) {
    this.values = values;
  }

  static TrialChoices plainest() {
    return new TrialChoices(List.of());
  }

  /** Returns a number from zero to below the bound. */
  int below(int bound) {
    return values.isEmpty() ? 0 : values.get(position++ % values.size()) % bound;
  }

  boolean flip() {
    return below(2) == 1;
  }

  <T> T among(List<T> options) {
    return options.get(below(options.size()));
  }

  <T> List<T> shuffled(List<T> items) {
    List<T> left = new ArrayList<>(items);
    List<T> shuffled = new ArrayList<>();
    while (!left.isEmpty()) {
      shuffled.add(left.remove(below(left.size())));
    }
    return shuffled;
  }
}
