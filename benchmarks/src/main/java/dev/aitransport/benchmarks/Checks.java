package dev.aitransport.benchmarks;

/** Keeps a measurement from timing work that was not done. */
final class Checks {
  private Checks() {}

  static long equal(long actual, long expected, String what) {
    if (actual != expected) {
      throw new IllegalStateException("Expected " + expected + " " + what + ", but got " + actual);
    }
    return actual;
  }
}
