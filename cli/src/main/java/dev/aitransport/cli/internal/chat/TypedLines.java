package dev.aitransport.cli.internal.chat;

import java.io.IOException;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The lines that have been typed and not yet acted on. */
final class TypedLines implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(TypedLines.class.getName());
  private static final int CAPACITY = 1000;

  private final BlockingDeque<String> lines = new LinkedBlockingDeque<>(CAPACITY);
  private final Screen screen;
  private final Thread reader;

  TypedLines(Screen screen, Runnable onLine) {
    this.screen = screen;
    reader = new Thread(() -> read(onLine), "chat-input");
    reader.setDaemon(true);
    reader.start();
  }

  @Nullable String next() {
    return lines.poll();
  }

  /** Takes a line that need not wait. A person's may overtake others; a script's keep order. */
  @Nullable String nextIf(Predicate<String> urgent) {
    String line =
        lines.stream()
            .limit(screen.isInteractive() ? CAPACITY : 1)
            .filter(urgent)
            .findFirst()
            .orElse(null);
    if (line != null) {
      lines.remove(line);
    }
    return line;
  }

  @Override
  public void close() {
    reader.interrupt();
  }

  private void read(Runnable onLine) {
    try {
      String line;
      do {
        line = readLine();
        if (!line.isBlank()) {
          lines.put(line);
          onLine.run();
        }
      } while (!line.equals(Screen.END) && !reader.isInterrupted());
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private String readLine() {
    try {
      return screen.readLine().strip();
    } catch (IOException | RuntimeException unreadable) {
      LOG.log(System.Logger.Level.DEBUG, "The input ended with an error", unreadable);
      return Screen.END;
    }
  }
}
