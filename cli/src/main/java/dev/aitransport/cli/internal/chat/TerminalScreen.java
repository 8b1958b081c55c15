package dev.aitransport.cli.internal.chat;

import dev.aitransport.cli.internal.Console;
import dev.aitransport.cli.internal.SafeText;
import dev.aitransport.cli.internal.Style;
import dev.aitransport.cli.internal.WordWrap;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.LineReaderImpl;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;

/** A line editor below the conversation. The line that is still growing is part of its prompt. */
final class TerminalScreen implements Screen {
  private static final int FALLBACK_WIDTH = 80;

  private final Console console;
  private final Terminal terminal;
  private final Editor editor;
  private WordWrap wrap;
  private Style style = Style.PLAIN;
  private volatile String growing = "";

  TerminalScreen(Console console) throws IOException {
    this.console = console;
    terminal = TerminalBuilder.builder().system(true).encoding(StandardCharsets.UTF_8).build();
    editor = new Editor(terminal);
    wrap = newWrap();
  }

  @Override
  public boolean isInteractive() {
    return true;
  }

  @Override
  public String readLine() {
    try {
      return editor.readLine(prompt());
    } catch (UserInterruptException interrupt) {
      return interrupt.getPartialLine().isEmpty() ? INTERRUPT : "";
    } catch (EndOfFileException end) {
      return END;
    }
  }

  @Override
  public void write(Style next, String text) {
    if (next != style) {
      show(wrap.flush());
      style = next;
    }
    show(wrap.add(text.replace("\t", "    ")));
  }

  @Override
  public void endLine() {
    show(wrap.flush());
    if (!growing.isEmpty()) {
      show("\n");
    }
    wrap = newWrap();
  }

  @Override
  public void note(String text) {
    editor.printAbove(console.styled(Style.DIM, SafeText.lines(text)));
  }

  @Override
  public boolean isGone() {
    return false;
  }

  @Override
  public void close() throws IOException {
    endLine();
    editor.erase();
    terminal.close();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the chat's own thread writes.
  private void show(String text) {
    String[] lines = text.split("\n", -1);
    for (int i = 0; i < lines.length - 1; i++) {
      String whole = growing + console.styled(style, lines[i]);
      growing = "";
      editor.redraw(prompt());
      editor.printAbove(whole);
    }
    growing = growing + console.styled(style, lines[lines.length - 1]);
    editor.redraw(prompt());
  }

  private String prompt() {
    // A percent sign starts a pattern in a prompt.
    return (growing.isEmpty() ? "" : growing.replace("%", "%%") + "\n")
        + console.styled(Style.BOLD, "> ");
  }

  private WordWrap newWrap() {
    int width = terminal.getSize().getColumns();
    return new WordWrap((width > 0 ? width : FALLBACK_WIDTH) - 1);
  }

  /** JLine lets only a subclass change the prompt safely while a line is being typed. */
  private static final class Editor extends LineReaderImpl {
    Editor(Terminal terminal) throws IOException {
      super(terminal, "ait");
      setOpt(LineReader.Option.DISABLE_EVENT_EXPANSION);
      setOpt(LineReader.Option.ERASE_LINE_ON_FINISH);
    }

    void redraw(String text) {
      lock.lock();
      try {
        if (isReading()) {
          setPrompt(text);
          redisplay();
        }
      } finally {
        lock.unlock();
      }
    }

    void erase() {
      redraw("");
    }
  }
}
