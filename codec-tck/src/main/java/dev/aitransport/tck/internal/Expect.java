package dev.aitransport.tck.internal;

import org.jspecify.annotations.Nullable;

/** The kit's assertions. */
final class Expect {
  private Expect() {}

  static void that(boolean condition, String otherwise) {
    if (!condition) {
      throw new AssertionError(otherwise);
    }
  }

  static void equal(String otherwise, Object expected, @Nullable Object actual) {
    if (!expected.equals(actual)) {
      throw new AssertionError(otherwise + "\n  expected: " + expected + "\n  actual:   " + actual);
    }
  }
}
