package dev.aitransport.local;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.Json;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A WebSocket that speaks JSON frames, for what ably-java 1.5.0 cannot or will not send. */
final class RawClient implements WebSocket.Listener, AutoCloseable {
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  private final BlockingQueue<JsonNode> frames = new LinkedBlockingQueue<>();
  private final StringBuilder partial = new StringBuilder();
  private final WebSocket socket;

  RawClient(LocalAblyServer server, String query) throws Exception {
    URI uri = URI.create("ws://127.0.0.1:" + server.port() + "/?" + query);
    socket =
        HTTP.newWebSocketBuilder()
            .buildAsync(uri, this)
            .get(AblyClients.PATIENCE_SECONDS, TimeUnit.SECONDS);
  }

  /** Sends JSON that is written with single quotes. */
  RawClient send(String frame) {
    socket.sendText(frame.replace('\'', '"'), true).handle((sent, refused) -> sent).join();
    return this;
  }

  RawClient message(int msgSerial, String message) {
    return send(
        "{'action':15,'channel':'chat','msgSerial':"
            + msgSerial
            + ",'messages':["
            + message
            + "]}");
  }

  /** Returns the next frame that is not a timed heartbeat, which must have the given action. */
  JsonNode expect(int action) throws InterruptedException {
    JsonNode frame = AblyClients.next(frames);
    if (frame.size() == 1 && frame.path("action").asInt() == 0) {
      return expect(action);
    }
    assertThat(frame.path("action").asInt()).as("%s", frame).isEqualTo(action);
    return frame;
  }

  int expectError(int action) throws InterruptedException {
    return expect(action).at("/error/code").asInt();
  }

  @Override
  public CompletionStage<?> onText(WebSocket from, CharSequence data, boolean last) {
    partial.append(data);
    if (last) {
      frames.add(Json.parseOrNull(partial.toString()));
      partial.setLength(0);
    }
    from.request(1);
    return null;
  }

  @Override
  public void close() {
    socket.abort();
  }
}
