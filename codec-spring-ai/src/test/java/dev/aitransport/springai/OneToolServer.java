package dev.aitransport.springai;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpSchema;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.springframework.ai.mcp.SyncMcpToolCallback;
import org.springframework.ai.tool.ToolCallback;
import reactor.core.publisher.Mono;

/**
 * An MCP server in this process, whose one tool finds Oslo, and otherwise gives an error result.
 */
public final class OneToolServer implements McpClientTransport {
  private static final ObjectMapper JSON = new ObjectMapper();

  final List<String> requests = new CopyOnWriteArrayList<>();
  volatile boolean broken;
  private Function<Mono<McpSchema.JSONRPCMessage>, Mono<McpSchema.JSONRPCMessage>> client;

  public static ToolCallback toolOf(McpSyncClient client) {
    client.initialize();
    return SyncMcpToolCallback.builder()
        .mcpClient(client)
        .tool(client.listTools().tools().get(0))
        .prefixedToolName("find")
        .build();
  }

  @Override
  public Mono<Void> connect(
      Function<Mono<McpSchema.JSONRPCMessage>, Mono<McpSchema.JSONRPCMessage>> handler) {
    client = handler;
    return Mono.empty();
  }

  @Override
  public Mono<Void> sendMessage(McpSchema.JSONRPCMessage message) {
    if (!(message instanceof McpSchema.JSONRPCRequest request)) {
      return Mono.empty();
    }
    requests.add(String.valueOf(request.params()));
    if (broken) {
      return Mono.error(new IllegalStateException("Error calling tool: password=hunter2"));
    }
    return client
        .apply(
            Mono.just(new McpSchema.JSONRPCResponse("2.0", request.id(), resultOf(request), null)))
        .then();
  }

  private Map<String, Object> resultOf(McpSchema.JSONRPCRequest request) {
    return switch (request.method()) {
      case "initialize" ->
          Map.of(
              "protocolVersion", protocolVersions().get(0),
              "capabilities", Map.of("tools", Map.of()),
              "serverInfo", Map.of("name", "test", "version", "1"));
      case "tools/list" ->
          Map.of(
              "tools",
              List.of(
                  Map.of(
                      "name",
                      "find",
                      "description",
                      "Finds",
                      "inputSchema",
                      Map.of("type", "object"))));
      default -> {
        boolean found = String.valueOf(request.params()).contains("Oslo");
        String text = found ? "In Norway" : "No such city";
        yield Map.of("isError", !found, "content", List.of(Map.of("type", "text", "text", text)));
      }
    };
  }

  @Override
  public Mono<Void> closeGracefully() {
    return Mono.empty();
  }

  @Override
  public <T> T unmarshalFrom(Object data, TypeRef<T> type) {
    return JSON.convertValue(data, JSON.constructType(type.getType()));
  }
}
