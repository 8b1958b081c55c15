package dev.aitransport.vercel.tools.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.internal.Json;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the wire has no field for. On the wire it is one object under {@link #NAMESPACE} in provider
 * or message metadata; on a framework's message it is attributes that start with {@link #PREFIX}.
 */
public final class WireMetadata {
  static final String NAMESPACE = "aitransport";
  static final String PREFIX = NAMESPACE + ".";

  static final String SIGNATURE = "signature";
  public static final String ATTRIBUTES = "attributes";
  static final String ARGUMENTS = "arguments";
  static final String MODEL = "model";
  static final String USAGE = "usage";
  static final String FINISH_REASON = "finishReason";
  static final String SOURCES = "sources";

  /** The approved calls that a resumed run is about to execute. */
  static final String STARTED = "started";

  /** The attribute that gives the state of each call without a result. */
  static final String OPEN_CALLS = PREFIX + "calls";

  /** The same for the calls that a run may act on. Only the prompt repair writes it. */
  static final String RESUME = PREFIX + "resume";

  /** Beside {@link #RESUME}, if a call is approved: how to reach the run that made the prompt. */
  static final String RUN_TICKET = PREFIX + "run";

  /** The round's calls whose results a retried step would hide, and so must write again. */
  static final String REPEAT = PREFIX + "repeat";

  private static final System.Logger LOG = System.getLogger(ToolLoop.class.getName());

  private WireMetadata() {}

  public static ObjectNode empty() {
    return JsonNodeFactory.instance.objectNode();
  }

  public static @Nullable JsonNode wrap(ObjectNode notes) {
    return notes.isEmpty() ? null : empty().set(NAMESPACE, notes);
  }

  public static JsonNode unwrap(@Nullable JsonNode metadata) {
    return metadata == null ? MissingNode.getInstance() : metadata.path(NAMESPACE);
  }

  static ObjectNode toJson(Usage usage) {
    ObjectNode json = Json.MAPPER.valueToTree(usage);
    json.properties().removeIf(count -> count.getValue().isNull());
    return json;
  }

  static Usage usageOf(JsonNode notes) {
    JsonNode usage = notes.path(USAGE);
    return new Usage(
        count(usage.path("inputTokens")),
        count(usage.path("outputTokens")),
        count(usage.path("totalTokens")));
  }

  private static @Nullable Integer count(JsonNode value) {
    return value.isInt() ? value.intValue() : null;
  }

  /** Returns the framework's own attributes, less those that cannot be written as JSON. */
  public static ObjectNode toJson(Map<String, Object> attributes) {
    ObjectNode json = empty();
    withoutOurs(attributes)
        .forEach(
            (key, value) -> {
              try {
                json.set(key, Json.MAPPER.valueToTree(value));
              } catch (IllegalArgumentException notJson) {
                LOG.log(System.Logger.Level.DEBUG, "Attribute {0} is not JSON; left out", key);
              }
            });
    return json;
  }

  /** Adds attributes from the wire, where nobody may write one of ours. */
  public static void readAttributes(JsonNode json, Map<String, Object> into) {
    for (Map.Entry<String, JsonNode> entry : json.properties()) {
      if (!entry.getKey().startsWith(PREFIX) && !entry.getValue().isNull()) {
        into.put(entry.getKey(), plain(entry.getValue()));
      }
    }
  }

  /** Returns strings, numbers, lists and maps, which every framework can serialise. */
  static Object plain(Object value) {
    return Json.MAPPER.convertValue(value, Object.class);
  }

  static Map<String, Object> withoutOurs(Map<String, Object> attributes) {
    Map<String, Object> rest = new LinkedHashMap<>(attributes);
    rest.keySet().removeIf(key -> key.startsWith(PREFIX));
    return rest;
  }
}
