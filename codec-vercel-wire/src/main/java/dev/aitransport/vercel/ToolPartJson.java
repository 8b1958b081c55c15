package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.Json;
import org.jspecify.annotations.Nullable;

/** Reads a tool part, whose name is in its {@code type} unless the tool is dynamic. */
final class ToolPartJson {
  private ToolPartJson() {}

  static UIPart.Tool read(JsonNode json) {
    String type = json.path("type").asText();
    boolean dynamic = type.equals(TypeNames.DYNAMIC_TOOL);
    return new UIPart.Tool(
        json.path("toolCallId").textValue(),
        dynamic ? json.path("toolName").textValue() : type.substring(TypeNames.TOOL.length()),
        Json.MAPPER.convertValue(json.get("state"), UIPart.ToolState.class),
        json.get("input"),
        json.get("output"),
        json.path("errorText").textValue(),
        Json.MAPPER.convertValue(json.get("approval"), UIPart.Approval.class),
        flag(json.path("preliminary")),
        dynamic,
        json.path("title").textValue(),
        flag(json.path("providerExecuted")),
        json.get("callProviderMetadata"),
        json.get("resultProviderMetadata"));
  }

  private static @Nullable Boolean flag(JsonNode value) {
    return value.isBoolean() ? value.booleanValue() : null;
  }
}
