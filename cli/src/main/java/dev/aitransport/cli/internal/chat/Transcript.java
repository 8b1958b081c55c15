package dev.aitransport.cli.internal.chat;

import dev.aitransport.cli.internal.SafeText;
import dev.aitransport.cli.internal.Style;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Keeps a screen, which can only grow, up to date with a conversation that can also change. */
final class Transcript {
  private final Screen screen;
  private final Map<String, String> printed = new HashMap<>();

  /** The block that the last line belongs to, if that line has not been ended. */
  private String open = "";

  Transcript(Screen screen) {
    this.screen = screen;
  }

  /** Prints what is new. A block that goes, as on another branch, prints again if it returns. */
  void update(List<TranscriptBlock> blocks) {
    printed
        .keySet()
        .retainAll(blocks.stream().map(TranscriptBlock::key).collect(Collectors.toSet()));
    blocks.forEach(this::print);
  }

  void print(TranscriptBlock block) {
    String before = printed.getOrDefault(block.key(), "");
    if (!block.text().equals(before)) {
      boolean grew = block.text().startsWith(before);
      if (!grew || !open.equals(block.key())) {
        String remark = !grew ? " (corrected)" : before.isEmpty() ? "" : " (continued)";
        startLine(block.label() + remark);
      }
      screen.write(
          block.style(), SafeText.lines(block.text().substring(grew ? before.length() : 0)));
      printed.put(block.key(), block.text());
      open = block.key();
    }
    if (!block.growing() && open.equals(block.key())) {
      screen.endLine();
      open = "";
    }
  }

  private void startLine(String label) {
    screen.endLine();
    if (!label.isEmpty()) {
      screen.write(Style.CYAN, SafeText.oneLine(label) + ":");
      screen.write(Style.PLAIN, " ");
    }
  }
}
