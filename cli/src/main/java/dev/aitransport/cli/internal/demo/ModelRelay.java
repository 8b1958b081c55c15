package dev.aitransport.cli.internal.demo;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.cli.internal.agent.LoopbackServer;
import dev.aitransport.cli.internal.agent.ModelEndpoint;
import dev.aitransport.spi.internal.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * Stands between the agent and the model. It notes the model's text before any framework has seen
 * it, and passes it on only when asked, so that "in mid-answer" is true on a machine of any speed.
 */
final class ModelRelay implements AutoCloseable {
  /** A local model may have to load first. */
  private static final int MODEL_PATIENCE_MILLIS = 180_000;

  private static final int QUOTED_BYTES = 2_000;

  private final ModelEndpoint model;
  private final boolean corrupt;
  private final BlockingQueue<HttpExchange> calls = new LinkedBlockingQueue<>();
  private final LoopbackServer server = new LoopbackServer(0, calls::add);

  ModelRelay(ModelEndpoint model, boolean corrupt) {
    this.model = model;
    this.corrupt = corrupt;
  }

  /** Returns what the agent is to call. */
  ModelEndpoint endpoint() {
    return model.through(server.uri() + "/v1");
  }

  /** Waits for the agent's next call, and makes it to the model. */
  Answer nextAnswer() throws InterruptedException {
    HttpExchange call = calls.poll(DemoParticipant.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    if (call == null) {
      throw CommandFailure.failed("the agent did not call the model; set AIT_DEBUG=1 for details");
    }
    try {
      HttpURLConnection upstream = post(call.getRequestBody().readAllBytes());
      if (upstream.getResponseCode() != HttpURLConnection.HTTP_OK) {
        throw CommandFailure.failed(
            "%s answered %d%s".formatted(model, upstream.getResponseCode(), reasonOf(upstream)));
      }
      call.getResponseHeaders().set("Content-Type", "text/event-stream");
      call.sendResponseHeaders(HttpURLConnection.HTTP_OK, 0);
      return new Answer(upstream, call);
    } catch (IOException unreachable) {
      throw CommandFailure.failed("cannot reach " + model + ": " + unreachable.getMessage());
    }
  }

  @Override
  public void close() {
    server.close();
  }

  private HttpURLConnection post(byte[] body) throws IOException {
    HttpURLConnection upstream =
        (HttpURLConnection) URI.create(model.url() + "/chat/completions").toURL().openConnection();
    upstream.setConnectTimeout((int) DemoParticipant.PATIENCE.toMillis());
    upstream.setReadTimeout(MODEL_PATIENCE_MILLIS);
    upstream.setInstanceFollowRedirects(false);
    upstream.setRequestProperty("Content-Type", "application/json");
    upstream.setRequestProperty("Accept", "text/event-stream");
    upstream.setRequestProperty("Authorization", "Bearer " + model.key());
    upstream.setDoOutput(true);
    upstream.getOutputStream().write(body);
    return upstream;
  }

  private static String reasonOf(HttpURLConnection upstream) throws IOException {
    try (InputStream body = upstream.getErrorStream()) {
      JsonNode json =
          body == null
              ? null
              : Json.parseOrNull(new String(body.readNBytes(QUOTED_BYTES), StandardCharsets.UTF_8));
      String reason = json == null ? null : json.at("/error/message").textValue();
      return reason == null ? "; check --model-url, --model and OPENAI_API_KEY" : ": " + reason;
    }
  }

  /** One streamed response, on its way from the model to the agent. */
  final class Answer implements AutoCloseable {
    private final HttpURLConnection upstream;
    private final BufferedReader lines;
    private final HttpExchange call;
    private final StringBuilder sent = new StringBuilder();
    private boolean over;

    private Answer(HttpURLConnection upstream, HttpExchange call) throws IOException {
      this.upstream = upstream;
      this.lines =
          new BufferedReader(
              new InputStreamReader(upstream.getInputStream(), StandardCharsets.UTF_8));
      this.call = call;
    }

    /** Passes on events up to the next with text, and returns that text; nothing at the end. */
    Optional<String> passNextText() {
      StringBuilder text = new StringBuilder();
      while (!over) {
        String line = read();
        pass(corrupt && sent.isEmpty() ? line.replaceFirst("\"content\":\\s*\"", "$0?") : line);
        text.append(textIn(line));
        if (line.isEmpty() && !text.isEmpty()) {
          sent.append(text);
          return Optional.of(text.toString());
        }
      }
      close();
      return Optional.empty();
    }

    /** Returns the text that has been passed on. */
    String sent() {
      return sent.toString();
    }

    @Override
    public void close() {
      call.close();
      upstream.disconnect();
    }

    private String read() {
      try {
        String line = lines.readLine();
        over = line == null;
        return line == null ? "" : line;
      } catch (IOException broken) {
        throw CommandFailure.failed(
            "the answer of " + model + " broke off: " + broken.getMessage());
      }
    }

    private void pass(String line) {
      try {
        call.getResponseBody().write((line + "\n").getBytes(StandardCharsets.UTF_8));
        call.getResponseBody().flush();
      } catch (IOException hungUp) {
        // A client may leave at the last event. If it left earlier, the comparison shows that.
        over = true;
      }
    }

    private static String textIn(String line) {
      JsonNode event = line.startsWith("data:") ? Json.parseOrNull(line.substring(5)) : null;
      return event == null ? "" : event.at("/choices/0/delta/content").asText("");
    }
  }
}
