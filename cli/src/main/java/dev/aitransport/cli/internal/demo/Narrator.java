package dev.aitransport.cli.internal.demo;

import dev.aitransport.cli.internal.Console;
import dev.aitransport.cli.internal.SafeText;
import dev.aitransport.cli.internal.Style;
import dev.aitransport.cli.internal.WordWrap;

/** Lays out the demo for a terminal of 80 columns. */
final class Narrator {
  private static final int TEXT_WIDTH = 62;
  private static final String GUTTER = "   %-11s │ ";

  private final Console console;
  private int scenes;
  private int failures;

  Narrator(Console console) {
    this.console = console;
  }

  void title(String text) {
    console.out().println(console.styled(Style.BOLD, text));
  }

  void fact(String label, String text) {
    console.out().println("   " + console.styled(Style.DIM, "%-7s".formatted(label)) + text);
  }

  void scene(String text) {
    console.out().println();
    title(++scenes + ". " + text);
  }

  void quote(String label, Style style, String text) {
    try (Passage passage = passage(label)) {
      passage.add(style, text);
    }
  }

  /** Starts a quotation that grows. */
  Passage passage(String label) {
    return new Passage(label);
  }

  void check(boolean passed, String text) {
    failures += passed ? 0 : 1;
    String mark = passed ? console.styled(Style.GREEN, "✓") : console.styled(Style.RED, "✗");
    console.out().println("   " + mark + " " + SafeText.oneLine(text));
  }

  int failures() {
    return failures;
  }

  void conclude(String text) {
    console.out().println();
    title(text);
  }

  final class Passage implements AutoCloseable {
    private final WordWrap wrap = new WordWrap(TEXT_WIDTH);
    private Style style = Style.PLAIN;
    private boolean started;

    private Passage(String label) {
      console.out().print(gutter(label));
    }

    void add(Style next, String text) {
      if (next != style) {
        print(wrap.flush());
        style = next;
      }
      print(wrap.add(SafeText.lines(started ? text : text.stripLeading())));
      started |= !text.isBlank();
    }

    @Override
    public void close() {
      print(wrap.flush());
      console.out().println();
    }

    private void print(String text) {
      String[] lines = text.split("\n", -1);
      for (int i = 0; i < lines.length; i++) {
        console.out().print((i == 0 ? "" : "\n" + gutter("")) + console.styled(style, lines[i]));
      }
      console.out().flush();
    }

    private String gutter(String label) {
      return console.styled(Style.CYAN, GUTTER.formatted(label));
    }
  }
}
