package dev.aitransport.kit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.kit.internal.NoteKeys;
import dev.aitransport.spi.internal.Json;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Carries what the wire has no field for. It travels as one object of notes under {@code
 * aitransport} in a part's provider metadata or a message's metadata, which other readers ignore.
 */
public final class WireMetadata {
  private static final String ATTRIBUTES = "attributes";
  private static final System.Logger LOG = System.getLogger(ToolLoop.class.getName());

  private WireMetadata() {}

  /** Returns new, empty notes. */
  public static ObjectNode empty() {
    return JsonNodeFactory.instance.objectNode();
  }

  /** Returns the metadata that holds these notes, or null if they are empty. */
  public static @Nullable JsonNode wrap(ObjectNode notes) {
    return notes.isEmpty() ? null : empty().set(NoteKeys.NAMESPACE, notes);
  }

  /** Returns the notes in some metadata, or a missing node. */
  public static JsonNode unwrap(@Nullable JsonNode metadata) {
    return metadata == null ? MissingNode.getInstance() : metadata.path(NoteKeys.NAMESPACE);
  }

  /** Adds a framework's attributes to notes, less the kit's own and those that are not JSON. */
  public static ObjectNode addAttributes(ObjectNode notes, Map<String, Object> attributes) {
    NoteKeys.withoutOurs(attributes)
        .forEach(
            (key, value) -> {
              try {
                JsonNode json = Json.MAPPER.valueToTree(value);
                notes.withObjectProperty(ATTRIBUTES).set(key, json);
              } catch (IllegalArgumentException notJson) {
                LOG.log(System.Logger.Level.DEBUG, "Attribute {0} is not JSON; left out", key);
              }
            });
    return notes;
  }

  /**
   * Returns a new map of the attributes in notes, as strings, numbers, lists and maps. Anyone may
   * have written them, so those that claim to be the kit's are left out.
   */
  public static Map<String, Object> attributesOf(JsonNode notes) {
    Map<String, Object> attributes = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> entry : notes.path(ATTRIBUTES).properties()) {
      if (!entry.getKey().startsWith(NoteKeys.PREFIX) && !entry.getValue().isNull()) {
        attributes.put(entry.getKey(), NoteKeys.plain(entry.getValue()));
      }
    }
    return attributes;
  }
}
