package dev.aitransport.cli.internal.chat;

import dev.aitransport.cli.internal.Console;
import dev.aitransport.cli.internal.Style;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;

/** Plain streams: text goes out as it comes, and is never wrapped or redrawn. */
final class PipeScreen implements Screen {
  private final Console console;
  private final BufferedReader in;
  private boolean midLine;

  PipeScreen(Console console) {
    this.console = console;
    this.in = new BufferedReader(new InputStreamReader(console.in(), StandardCharsets.UTF_8));
  }

  @Override
  public boolean isInteractive() {
    return false;
  }

  @Override
  public String readLine() throws IOException {
    String line = in.readLine();
    return line == null ? END : line.replaceFirst("^\\x{FEFF}", "");
  }

  @Override
  public void write(Style style, String text) {
    console.out().print(console.styled(style, text));
    console.out().flush();
    midLine = text.isEmpty() ? midLine : !text.endsWith("\n");
  }

  @Override
  public void endLine() {
    if (midLine) {
      write(Style.PLAIN, "\n");
    }
  }

  @Override
  public void note(String text) {
    console.note(text);
  }

  @Override
  public boolean isGone() {
    return console.out().checkError();
  }

  @Override
  public void close() {
    endLine();
  }
}
