package dev.aitransport.cli.internal;

/** Breaks text into lines as it arrives, holding back the last word until it is whole. */
public final class WordWrap {
  /** Scripts without spaces would otherwise show a whole line at a time. */
  private static final int LONGEST_HELD = 24;

  private final int width;
  private final StringBuilder held = new StringBuilder();
  private int column;

  public WordWrap(int width) {
    this.width = width;
  }

  /** Returns what can be shown now. */
  public String add(String text) {
    StringBuilder ready = new StringBuilder();
    for (int character : text.codePoints().toArray()) {
      if (character == ' ' || character == '\n' || held.length() >= LONGEST_HELD) {
        ready.append(flush());
      }
      if (character == '\n') {
        ready.append('\n');
        column = 0;
      } else {
        held.appendCodePoint(character);
      }
    }
    return ready.toString();
  }

  /** Returns the word that was held back. */
  public String flush() {
    String word = held.toString();
    held.setLength(0);
    if (column == 0 || column + word.length() <= width) {
      column += word.length();
      return word;
    }
    String first = word.stripLeading();
    if (first.isEmpty()) {
      return "";
    }
    column = first.length();
    return "\n" + first;
  }
}
