package dev.aitransport.spi.internal;

import dev.aitransport.spi.TransportException;
import java.time.Duration;

/** Argument checks that fail with the library's own exception. */
public final class Require {
  private Require() {}

  public static void that(boolean condition, String otherwise) {
    if (!condition) {
      throw new TransportException(TransportException.INVALID_ARGUMENT, otherwise);
    }
  }

  public static Duration positive(Duration value, String name) {
    that(!value.isNegative() && !value.isZero(), name + " must be positive, but is " + value);
    return value;
  }

  public static int positive(int value, String name) {
    that(value > 0, name + " must be positive, but is " + value);
    return value;
  }

  public static Duration notNegative(Duration value, String name) {
    that(!value.isNegative(), name + " must not be negative, but is " + value);
    return value;
  }
}
