package dev.aitransport.interop;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.scripted.ScriptedModel;
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;

/**
 * Reads one JSON command a line, and answers each with a line that has its {@code id} and a {@code
 * result} or an {@code error}. It exits when its input ends.
 */
public final class Driver {
  static final ObjectMapper JSON = new ObjectMapper();

  private static final int TOKENS_PER_SECOND = 200;

  private final ScriptedModel model;
  private final Sessions sessions;
  private final PrintStream out =
      new PrintStream(new FileOutputStream(FileDescriptor.out), true, StandardCharsets.UTF_8);

  private Driver(ScriptedModel model, Sessions sessions) {
    this.model = model;
    this.sessions = sessions;
  }

  /** Serves standard input. */
  public static void main(String[] args) throws IOException {
    try (ScriptedModel model = ScriptedModel.start(TOKENS_PER_SECOND);
        Sessions sessions = new Sessions();
        BufferedReader in =
            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))) {
      Driver driver = new Driver(model, sessions);
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        driver.answer(JSON.readTree(line));
      }
    }
  }

  private void answer(JsonNode command) {
    ObjectNode reply = JSON.createObjectNode().set("id", command.get("id"));
    CompletableFuture.completedFuture(command)
        .thenCompose(started -> run(started).thenApply(result -> reply.putPOJO("result", result)))
        .exceptionally(failure -> reply.put("error", failure.toString()))
        .thenAccept(out::println);
  }

  private CompletableFuture<?> run(JsonNode command) {
    return switch (command.path("op").asText()) {
      case "model" -> CompletableFuture.completedFuture(model.rootUrl());
      case "encode" -> CompletableFuture.completedFuture(Coding.encode(command.path("writes")));
      case "decode" -> CompletableFuture.completedFuture(Coding.decode(command.path("deliveries")));
      default -> sessions.run(command);
    };
  }
}
