package dev.aitransport.vercel.tools.internal;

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
}
