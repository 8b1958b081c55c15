package dev.aitransport.cli.internal;

import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads numeric options, so that an error names the option and its range. */
public final class NumericOptions {
  private NumericOptions() {}

  /** A TCP port, or 0. */
  public static final class Port implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return whole(text, 0, 65535);
    }
  }

  /** Zero or more. */
  public static final class Count implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return whole(text, 0, Integer.MAX_VALUE);
    }
  }

  static double probability(String text) {
    if (!text.matches("\\d*\\.?\\d+") || Double.parseDouble(text) > 1) {
      throw new TypeConversionException(
          "'" + text + "' is not a probability from 0 to 1, such as 0.2");
    }
    return Double.parseDouble(text);
  }

  private static int whole(String text, int least, int most) {
    long value = text.matches("\\d{1,10}") ? Long.parseLong(text) : -1;
    if (value < least || value > most) {
      throw new TypeConversionException(
          "'" + text + "' is not a whole number from " + least + " to " + most);
    }
    return (int) value;
  }
}
