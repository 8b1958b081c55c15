package dev.aitransport.vercel.tools.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;

/**
 * The answer to a tool call.
 *
 * @param id the call's id
 * @param name the tool's name
 * @param output the result, or the text of the failure
 * @param failed true if the call failed, was denied or never ran
 */
public record ToolResult(String id, String name, JsonNode output, boolean failed) {
  /** Returns the answer to a call that worked. */
  public static ToolResult of(ToolCall call, JsonNode output) {
    return new ToolResult(call.id(), call.name(), output, false);
  }

  /** Returns the answer to a call that failed. Every reader and the model get the text. */
  public static ToolResult failure(ToolCall call, String text) {
    return new ToolResult(call.id(), call.name(), TextNode.valueOf(text), true);
  }

  /** Returns a tool's text as the JSON value that it spells, or else as a JSON string. */
  public static JsonNode outputOf(String text) {
    JsonNode value = JsonText.parseLosslessly(text);
    return value == null || value.isTextual() ? TextNode.valueOf(text) : value;
  }

  /** Returns the output as a model reads it: a string as it is, anything else as JSON. */
  public String text() {
    return output.isTextual() ? output.textValue() : output.toString();
  }
}
