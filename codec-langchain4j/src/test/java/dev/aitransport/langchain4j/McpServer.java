package dev.aitransport.langchain4j;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.langchain4j.mcp.McpToolProvider;
import dev.langchain4j.mcp.client.DefaultMcpClient;
import dev.langchain4j.mcp.client.McpClient;
import dev.langchain4j.mcp.client.transport.http.StreamableHttpMcpTransport;
import dev.langchain4j.service.tool.ToolProvider;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicInteger;

/** An MCP server on loopback with one tool, {@code issue}, whose answer depends on its number. */
final class McpServer implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String TOOLS =
      """
      "result": {"tools": [{"name": "issue", "inputSchema":
        {"type": "object", "properties": {"number": {"type": "integer"}}}}]}""";

  final AtomicInteger calls = new AtomicInteger();
  private final HttpServer server;
  private final McpClient client;

  McpServer() throws IOException {
    server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    server.createContext("/", this::answer);
    server.start();
    String url = "http://127.0.0.1:" + server.getAddress().getPort();
    client =
        DefaultMcpClient.builder()
            .transport(StreamableHttpMcpTransport.builder().url(url).setHttpVersion1_1().build())
            .autoHealthCheck(false)
            .build();
  }

  ToolProvider provider() {
    return McpToolProvider.builder().mcpClients(client).build();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      JsonNode request = JSON.readTree(exchange.getRequestBody());
      if (!request.hasNonNull("id")) {
        exchange.sendResponseHeaders(202, -1);
        return;
      }
      if (request.path("method").asText().equals("tools/call")) {
        calls.incrementAndGet();
      }
      String body = "{\"jsonrpc\":\"2.0\",\"id\":" + request.get("id") + "," + to(request) + "}";
      exchange.sendResponseHeaders(200, 0);
      exchange.getResponseBody().write(body.getBytes(StandardCharsets.UTF_8));
    }
  }

  private static String to(JsonNode request) {
    return switch (request.path("method").asText()) {
      case "tools/list" -> TOOLS;
      case "tools/call" ->
          switch (request.at("/params/arguments/number").asInt()) {
            case 1 -> result("Open", false);
            case 2 -> result("There is no issue 2", true);
            case 3 -> error(-32602, "number must be even");
            default -> error(-32603, "password=hunter2");
          };
      default -> "\"result\":{\"protocolVersion\":\"2025-06-18\",\"capabilities\":{\"tools\":{}}}";
    };
  }

  private static String result(String text, boolean failed) {
    return "\"result\":{\"content\":[{\"type\":\"text\",\"text\":\"%s\"}],\"isError\":%s}"
        .formatted(text, failed);
  }

  private static String error(int code, String message) {
    return "\"error\":{\"code\":%d,\"message\":\"%s\"}".formatted(code, message);
  }

  @Override
  public void close() {
    try {
      client.close();
    } catch (Exception unexpected) {
      throw new IllegalStateException(unexpected);
    } finally {
      server.stop(0);
    }
  }
}
