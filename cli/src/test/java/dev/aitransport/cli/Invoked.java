package dev.aitransport.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.aitransport.cli.internal.Commands;
import dev.aitransport.cli.internal.Console;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One command, running on a thread of its own. */
final class Invoked implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private final Console console;
  private final CompletableFuture<Integer> status;

  Invoked(byte[] input, Map<String, String> environment, String... args) {
    console = new Console(new ByteArrayInputStream(input), out, err, environment, false, false);
    status =
        CompletableFuture.supplyAsync(
            () -> Commands.run(console, args), task -> new Thread(task).start());
  }

  static Invoked ait(String... args) {
    return piping("", args);
  }

  static Invoked piping(String input, String... args) {
    return new Invoked(input.getBytes(UTF_8), Map.of(), args);
  }

  int status() {
    return status.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
  }

  /** Returns the output of a command that must succeed. */
  String result() {
    assertThat(status()).as(() -> out() + err()).isZero();
    return out();
  }

  /** Returns the one line of a command that must refuse its input. */
  String refusal() {
    assertThat(status()).as(() -> out() + err()).isEqualTo(2);
    assertThat(out()).isEmpty();
    assertThat(err()).hasLineCount(1);
    return err();
  }

  String awaitOutput(String text) {
    await().atMost(PATIENCE).untilAsserted(() -> assertThat(out()).as(this::err).contains(text));
    return out();
  }

  String address() {
    return awaitOutput("\n").strip().replaceFirst("^listening on ", "");
  }

  String out() {
    return out.toString(UTF_8);
  }

  String err() {
    return err.toString(UTF_8);
  }

  /** Does what SIGTERM does, which must be a clean end. */
  @Override
  public void close() {
    console.requestStop();
    result();
  }
}
