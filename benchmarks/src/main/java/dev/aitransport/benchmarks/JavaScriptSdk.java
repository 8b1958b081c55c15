package dev.aitransport.benchmarks;

import dev.aitransport.spi.WireMessage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs the same work on the official SDK, in {@code interop/src/bench}. */
final class JavaScriptSdk {
  private JavaScriptSdk() {}

  /** Returns the one number that a new Node process prints. */
  static double measure(String work, Object... arguments) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of("node", "--max-old-space-size=2048", "interop/dist/bench/main.js", work));
    for (Object argument : arguments) {
      command.add(argument.toString());
    }
    Process node =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String printed = new String(node.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    Checks.equal(node.waitFor(), 0, "as Node's exit status");
    return Double.parseDouble(printed.strip());
  }

  /** Writes messages for Node to read. */
  static Path file(String name, List<WireMessage> messages) throws IOException {
    return Files.write(
        Path.of("benchmarks/target", name + ".jsonl"),
        messages.stream().map(message -> message.toJson().toString()).toList());
  }
}
