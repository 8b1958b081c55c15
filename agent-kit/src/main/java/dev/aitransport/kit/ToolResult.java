package dev.aitransport.kit;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.internal.JsonText;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.vercel.UIPart;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The answer to a tool call. An adapter's messages must keep all its components.
 *
 * @param id the call's id
 * @param name the tool's name
 * @param output the result, or the text of the failure
 * @param failed true if the call failed, was denied or never ran
 * @param quoted true if the tool gave its string as JSON. Readers get the string; in the prompt
 *     that the loop passes on, the output has its quotes back
 * @param attributes the framework's own map. Later prompts get what is JSON of it, and readers only
 *     a sealed form, whose values are strings and maps
 */
public record ToolResult(
    String id,
    String name,
    JsonNode output,
    boolean failed,
    boolean quoted,
    Map<String, Object> attributes) {
  /** The one member of an output that is not a single text. */
  private static final String CONTENTS = "aitransport.contents";

  /** Creates a result without attributes. */
  public ToolResult(String id, String name, JsonNode output, boolean failed, boolean quoted) {
    this(id, name, output, failed, quoted, Map.of());
  }

  /** Creates a result that is not {@link #quoted}, without attributes. */
  public ToolResult(String id, String name, JsonNode output, boolean failed) {
    this(id, name, output, failed, false);
  }

  /** Returns the answer to a call that worked. */
  public static ToolResult of(ToolCall call, JsonNode output) {
    return new ToolResult(call.id(), call.name(), output, false);
  }

  /** Returns the answer of a tool whose framework writes every result as JSON, strings too. */
  public static ToolResult ofJson(ToolCall call, String json) {
    return Json.parseOrNull(json) instanceof TextNode string
        ? new ToolResult(call.id(), call.name(), string, false, true)
        : of(call, outputOf(json));
  }

  /** Returns the answer to a call that failed. Every reader and the model get the text. */
  public static ToolResult failure(ToolCall call, String text) {
    return new ToolResult(call.id(), call.name(), TextNode.valueOf(text), true);
  }

  /** Returns a tool's text as the JSON value that it spells, or else as a JSON string. */
  public static JsonNode outputOf(String text) {
    JsonNode value = JsonText.parseLosslessly(text);
    // A bare 1.10 may be a version, and 10.50 a price.
    boolean respelt = value != null && value.isNumber() && !value.toString().equals(text);
    return value == null || value.isTextual() || respelt ? TextNode.valueOf(text) : value;
  }

  /** Returns the output that holds these texts and files. */
  public static JsonNode outputOf(List<? extends UIPart> parts) {
    if (parts.size() == 1 && parts.get(0) instanceof UIPart.Text text) {
      return outputOf(text.text());
    }
    ObjectNode output = JsonNodeFactory.instance.objectNode();
    ArrayNode contents = output.putArray(CONTENTS);
    parts.forEach(part -> contents.add(Json.MAPPER.<JsonNode>valueToTree(part)));
    return output;
  }

  /** Returns the output as a model reads it: a string as it is, anything else as JSON. */
  public String text() {
    return output.isTextual() ? output.textValue() : output.toString();
  }

  /** Returns the texts and files that the output was made of, or else its {@link #text}. */
  public List<UIPart> parts() {
    JsonNode contents = output.path(CONTENTS);
    try {
      if (contents.isArray()) {
        return Stream.of(Json.MAPPER.treeToValue(contents, UIPart[].class))
            .filter(Objects::nonNull)
            .toList();
      }
    } catch (JsonProcessingException notParts) {
      // A client's result may hold anything; it is then plain JSON like any other.
    }
    return List.of(new UIPart.Text(text()));
  }

  /** Returns this answer with another output, which is not {@link #quoted}. */
  public ToolResult withOutput(JsonNode value) {
    return new ToolResult(id, name, value, failed, false, attributes);
  }

  /** Returns this answer with other attributes. */
  public ToolResult withAttributes(Map<String, Object> values) {
    return new ToolResult(id, name, output, failed, quoted, values);
  }
}
