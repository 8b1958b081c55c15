package dev.aitransport.examples.boot;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The example's executable jar in a process of its own, in development mode on free ports. */
final class PackagedApplication implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofMinutes(3);
  static final String PASSWORD = "test-password";

  private static final Path LOG = Path.of("target/travel-agent.log");

  private final Process process;

  PackagedApplication(String modelUrl) throws IOException {
    ProcessBuilder java =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-jar",
            "target/travel-agent.jar",
            "--server.port=0",
            "--spring.security.user.password=" + PASSWORD,
            "--ai-transport.development.enabled=true",
            "--ai-transport.development.port=0",
            "--ai-transport.shutdown-grace=2m",
            "--spring.lifecycle.timeout-per-shutdown-phase=3m");
    java.environment().clear();
    java.environment().put("OPENAI_BASE_URL", modelUrl);
    java.environment().put("OPENAI_MODEL", "scripted");
    process = java.redirectErrorStream(true).redirectOutput(LOG.toFile()).start();
  }

  URI ably() throws IOException {
    return URI.create(awaitLog("A server at (\\S+)"));
  }

  URI uri(String path) throws IOException {
    return URI.create("http://127.0.0.1:" + awaitLog("started on port (\\d+) ") + path);
  }

  /** Waits until the log matches, and returns the pattern's group. */
  String awaitLog(String regex) throws IOException {
    Pattern pattern = Pattern.compile(regex);
    await()
        .atMost(PATIENCE)
        .until(() -> !process.isAlive() || pattern.matcher(Files.readString(LOG)).find());
    String log = Files.readString(LOG);
    Matcher found = pattern.matcher(log);
    if (!found.find()) {
      throw new AssertionError("The application ended before logging " + regex + ":\n" + log);
    }
    return found.group(1);
  }

  /** Sends SIGTERM. */
  Process terminate() {
    process.destroy();
    return process;
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
