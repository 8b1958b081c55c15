package dev.aitransport.cli.internal.agent;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import dev.aitransport.ably.AblyTokens;
import dev.aitransport.session.Agent;
import dev.aitransport.session.Invocation;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Json;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The agent's HTTP routes. They have no authentication, so only this machine may use them. */
public final class AgentEndpoint implements AutoCloseable {
  public static final String CHAT_PATH = "/api/chat";

  private static final int MAX_BODY = 64 * 1024;
  private static final int MAX_DISCARDED = 64 * 1024 * 1024;
  private static final int FORBIDDEN = 40300;
  private static final int NO_SUCH_PATH = 40400;
  private static final int WRONG_METHOD = 40500;
  private static final Set<String> LOOPBACK_NAMES = Set.of("localhost", "[::1]");

  private final Agent agent;
  private final Optional<AblyTokens> tokens;
  private final LoopbackServer server;

  public AgentEndpoint(int port, Agent agent, Optional<AblyTokens> tokens) {
    this.agent = agent;
    this.tokens = tokens;
    this.server = new LoopbackServer(port, this::handle);
  }

  String uri() {
    return server.uri();
  }

  public URI chat() {
    return URI.create(uri() + CHAT_PATH);
  }

  @Override
  public void close() {
    server.close();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      try {
        admit(exchange);
        route(exchange);
      } catch (TransportException refusal) {
        discardBody(exchange);
        ObjectNode body = Json.MAPPER.createObjectNode();
        body.put("error", refusal.getMessage()).put("code", refusal.code());
        int status = refusal.code() == TransportException.CLOSED ? 503 : refusal.statusCode();
        respond(exchange, status, "application/json", body.toString());
      }
    }
  }

  /** The Host check stops a page whose own name has been rebound to this machine. */
  private static void admit(HttpExchange exchange) {
    Headers request = exchange.getRequestHeaders();
    Headers response = exchange.getResponseHeaders();
    response.set("Vary", "Origin");
    response.set("Cache-Control", "no-store");
    List<String> origins = request.getOrDefault("Origin", List.of());
    if (!origins.stream().allMatch(AgentEndpoint::isLoopback)) {
      throw new TransportException(
          FORBIDDEN, "This agent takes browser requests only from pages on 127.0.0.1 or localhost");
    }
    if (!request.getOrDefault("Host", List.of()).stream()
        .allMatch(host -> isLoopback("http://" + host))) {
      throw new TransportException(FORBIDDEN, "Address this agent as 127.0.0.1 or localhost");
    }
    if (!origins.isEmpty()) {
      response.set("Access-Control-Allow-Origin", origins.get(0));
      response.set("Access-Control-Allow-Credentials", "true");
    }
  }

  private static boolean isLoopback(String origin) {
    String host = origin.toLowerCase(Locale.ROOT).replaceFirst("^https?://(.*?)(:\\d+)?$", "$1");
    return LOOPBACK_NAMES.contains(host)
        || host.matches("127(\\.\\d{1,3}){3}|[a-z0-9.-]+\\.localhost");
  }

  private void route(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    boolean chat = CHAT_PATH.equals(path);
    if (!chat && !"/api/token".equals(path)) {
      throw new TransportException(
          NO_SUCH_PATH, "No such path; invoke the agent with POST /api/chat");
    }
    String allowed = chat ? "POST" : "GET";
    Headers response = exchange.getResponseHeaders();
    if (exchange.getRequestMethod().equals("OPTIONS")) {
      response.set("Access-Control-Allow-Methods", allowed);
      response.put(
          "Access-Control-Allow-Headers",
          exchange
              .getRequestHeaders()
              .getOrDefault("Access-Control-Request-Headers", List.of("content-type")));
      exchange.sendResponseHeaders(204, -1);
    } else if (!exchange.getRequestMethod().equals(allowed)) {
      response.set("Allow", allowed + ", OPTIONS");
      throw new TransportException(WRONG_METHOD, "Use " + allowed + " for " + path);
    } else if (chat) {
      invoke(exchange);
    } else {
      issueToken(exchange);
    }
  }

  private void invoke(HttpExchange exchange) throws IOException {
    byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY + 1);
    if (body.length > MAX_BODY) {
      throw new TransportException(
          TransportException.TOO_LARGE,
          "The body is larger than "
              + MAX_BODY
              + " bytes; send only \"sessionName\" and \"inputEventId\"");
    }
    Invocation invocation = Invocation.fromJson(new String(body, StandardCharsets.UTF_8));
    // A bad channel name or an overload is known at once. The run is not waited for.
    Throwable refusal = agent.handle(invocation).handle((run, thrown) -> thrown).getNow(null);
    if (refusal != null) {
      throw Failures.of(refusal, TransportException.INTERNAL, "Invoking the agent");
    }
    respond(exchange, 202, "application/json", "{}");
  }

  private void issueToken(HttpExchange exchange) throws IOException {
    if (tokens.isEmpty()) {
      throw new TransportException(
          NO_SUCH_PATH, "Tokens are issued only for a local server (--ably)");
    }
    String clientId = parameter(exchange, "clientId");
    if (clientId.equals(AgentCommand.CLIENT_ID)) {
      throw new TransportException(FORBIDDEN, "That client id is the agent's own; choose another");
    }
    respond(
        exchange, 200, "text/plain", tokens.get().issue(parameter(exchange, "channel"), clientId));
  }

  private static String parameter(HttpExchange exchange, String name) {
    String query = Objects.requireNonNullElse(exchange.getRequestURI().getRawQuery(), "");
    return Stream.of(query.split("&", -1))
        .filter(pair -> pair.startsWith(name + "="))
        .map(pair -> URLDecoder.decode(pair.substring(name.length() + 1), StandardCharsets.UTF_8))
        .findFirst()
        .orElseThrow(
            () ->
                new TransportException(
                    TransportException.BAD_REQUEST, "The query has no \"" + name + "\""));
  }

  /** A client that is still sending when its socket closes never sees the reason. */
  private static void discardBody(HttpExchange exchange) throws IOException {
    byte[] buffer = new byte[MAX_BODY];
    int discarded = 0;
    while (discarded < MAX_DISCARDED
        && exchange.getRequestBody().readNBytes(buffer, 0, MAX_BODY) > 0) {
      discarded += MAX_BODY;
    }
  }

  private static void respond(HttpExchange exchange, int status, String type, String text)
      throws IOException {
    byte[] body = text.getBytes(StandardCharsets.UTF_8);
    exchange.getResponseHeaders().set("Content-Type", type);
    if (exchange.getRequestMethod().equals("HEAD")) {
      exchange.sendResponseHeaders(status, -1);
    } else {
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body);
    }
  }
}
