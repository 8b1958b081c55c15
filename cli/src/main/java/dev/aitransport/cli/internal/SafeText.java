package dev.aitransport.cli.internal;

import java.util.regex.Pattern;

/**
 * Keeps text from a model or a channel from steering a terminal. It applies in pipes too, since
 * those often end at one.
 */
public final class SafeText {
  /** Controls but for tab and line feed, direction overrides, and halves of surrogate pairs. */
  private static final Pattern UNSAFE =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\x{2028}-\\x{202E}\\x{2066}-\\x{2069}&&[^\\t\\n]]");

  private SafeText() {}

  /** Spells out unsafe characters, keeping line breaks. A carriage return is left out. */
  public static String lines(String text) {
    return escape(text.replace("\r", ""));
  }

  public static String oneLine(String text) {
    return escape(text.strip().replaceAll("\\s*[\\r\\n]\\s*", " "));
  }

  /** Spells out unsafe characters as JSON does, so that JSON text keeps its meaning. */
  public static String escape(String text) {
    return UNSAFE
        .matcher(text)
        .replaceAll(found -> "\\\\u%04x".formatted(found.group().codePointAt(0)));
  }
}
