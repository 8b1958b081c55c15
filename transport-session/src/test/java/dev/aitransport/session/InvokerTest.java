package dev.aitransport.session;

import static dev.aitransport.session.World.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.aitransport.spi.TransportException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class InvokerTest {
  private static final Invocation INVOCATION = new Invocation("ai:one", "event");

  private final List<String> received = new CopyOnWriteArrayList<>();
  private HttpServer server;
  private URI base;

  @BeforeEach
  void serve() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/api/chat",
        exchange -> {
          received.add(exchange.getRequestHeaders().getFirst("Authorization"));
          received.add(
              new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8));
          exchange.sendResponseHeaders(202, -1);
          exchange.close();
        });
    server.start();
    base = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void postsTheInvocationWithTheApplicationsHeaders() {
    Invoker.http(base.resolve("/api/chat"), () -> Map.of("Authorization", "Bearer t"))
        .invoke(INVOCATION)
        .join();

    assertThat(received.get(0)).isEqualTo("Bearer t");
    assertThat(Invocation.fromJson(received.get(1))).isEqualTo(INVOCATION);
  }

  @Test
  void aRefusalNamesTheStatusButNotTheQuery() {
    assertThatThrownBy(
            () -> Invoker.http(base.resolve("/other?token=secret")).invoke(INVOCATION).join())
        .cause()
        .isInstanceOf(TransportException.class)
        .hasMessageContaining("404")
        .hasMessageNotContaining("secret");
  }

  @Test
  void badInputIsNamed() {
    assertFails(40003, "http or https", () -> Invoker.http(URI.create("localhost:8080")));
    assertFails(40000, "JSON object", () -> Invocation.fromJson("[]"));
    assertFails(
        40000,
        "inputEventId",
        () -> Invocation.fromJson("{\"sessionName\":\"a\",\"inputEventId\":5}"));
    assertFails(40003, "pageSize", () -> SessionOptions.builder().pageSize(0));
  }
}
