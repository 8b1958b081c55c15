package dev.aitransport.examples;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.aitransport.ably.AblyChannels;
import dev.aitransport.session.Agent;
import dev.aitransport.session.Invocation;
import dev.aitransport.spi.TransportException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/**
 * {@code POST /api/chat} on loopback. A real endpoint must also check that its caller may use the
 * channel that the invocation names.
 */
public final class ChatEndpoint implements AutoCloseable {
  private static final int MAX_BODY_BYTES = 64 * 1024;

  private final Agent agent;
  private final HttpServer server;

  private ChatEndpoint(Agent agent, HttpServer server) {
    this.agent = agent;
    this.server = server;
  }

  /** Returns the local server at {@code ABLY_URL}, or else Ably with {@code ABLY_API_KEY}. */
  public static AblyChannels channels(Map<String, String> environment) {
    String local = environment.get("ABLY_URL");
    return local != null
        ? AblyChannels.local(URI.create(local), "agent")
        : AblyChannels.create(environment.getOrDefault("ABLY_API_KEY", ""), "agent");
  }

  /** Serves an agent until the process is stopped. */
  public static void serve(Agent agent, int port) throws IOException {
    ChatEndpoint endpoint = start(agent, port);
    Runtime.getRuntime().addShutdownHook(new Thread(endpoint::close));
    System.out.println("listening on " + endpoint.uri());
  }

  /** Serves an agent until it is closed. Port 0 picks a free one. */
  public static ChatEndpoint start(Agent agent, int port) throws IOException {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    ChatEndpoint endpoint = new ChatEndpoint(agent, HttpServer.create(address, 0));
    endpoint.server.createContext("/api/chat", endpoint::answer);
    endpoint.server.start();
    return endpoint;
  }

  /** Returns the address that clients post to. */
  public URI uri() {
    return URI.create("http://localhost:" + server.getAddress().getPort() + "/api/chat");
  }

  /** Stops listening, and closes the agent. */
  @Override
  public void close() {
    server.stop(0);
    agent.close();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY_BYTES);
      try {
        agent.handle(Invocation.fromJson(new String(body, StandardCharsets.UTF_8)));
        exchange.sendResponseHeaders(202, -1);
      } catch (TransportException refused) {
        exchange.sendResponseHeaders(refused.statusCode(), 0);
        String reason = String.valueOf(refused.getMessage());
        exchange.getResponseBody().write(reason.getBytes(StandardCharsets.UTF_8));
      }
    }
  }
}
