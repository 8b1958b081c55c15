package dev.aitransport.kit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.aitransport.kit.internal.JsonText;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A model's request to run a tool.
 *
 * @param id blank where the provider gave none
 * @param name the tool's name
 * @param arguments JSON text
 */
public record ToolCall(String id, String name, String arguments) {
  /** Returns a call from a framework's fields, reading null as empty. */
  public static ToolCall of(
      @Nullable String id, @Nullable String name, @Nullable String arguments) {
    return new ToolCall(
        Objects.requireNonNullElse(id, ""),
        Objects.requireNonNullElse(name, ""),
        Objects.requireNonNullElse(arguments, ""));
  }

  /** Returns the arguments as a JSON object, or a missing node if they are not one. */
  public JsonNode input() {
    return Objects.requireNonNullElse(JsonText.arguments(arguments), MissingNode.getInstance());
  }
}
