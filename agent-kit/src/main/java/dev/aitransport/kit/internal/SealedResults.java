package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.internal.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps from readers what only the model gets of a result: its attributes, and a private text. */
final class SealedResults {
  private static final String ATTRIBUTE = NoteKeys.PREFIX + NoteKeys.SEALED;
  private static final String KEY_ID = "keyId";
  private static final String VALUE = "value";
  private static final String TEXT = "text";

  /** The seal travels in a header, which cannot be split over several messages. */
  private static final int MAX_CHARS = 4_000;

  private final QuestionKeys keys;
  private final String context;
  private boolean warned;

  SealedResults(QuestionKeys keys, TurnContext turn) {
    this.keys = keys;
    this.context = "result " + (turn.isKnown() ? turn.sessionName() : "");
  }

  /** Adds a result's seal, if it has one, to the notes that travel with it. */
  static ObjectNode addTo(ObjectNode notes, ToolResult result) {
    Object seal = result.attributes().get(ATTRIBUTE);
    return seal == null ? notes : notes.set(NoteKeys.SEALED, Json.MAPPER.valueToTree(seal));
  }

  /** Returns the attributes of a result that came with these notes. */
  static Map<String, Object> attributesIn(JsonNode notes) {
    JsonNode seal = notes.path(NoteKeys.SEALED);
    return seal.isObject() ? Map.of(ATTRIBUTE, NoteKeys.plain(seal)) : Map.of();
  }

  /** Returns the result as readers get it. */
  ToolResult seal(ToolResult result, @Nullable String textForTheModel) {
    ObjectNode secret = WireMetadata.addAttributes(WireMetadata.empty(), result.attributes());
    if (secret.toString().length() > MAX_CHARS) {
      LoopSettings.LOG.log(
          System.Logger.Level.WARNING,
          "Later turns will not get the attributes of a result of %s: they have over %d characters"
              .formatted(result.name(), MAX_CHARS));
      secret.removeAll();
    }
    if (textForTheModel != null && !textForTheModel.equals(result.text())) {
      secret.put(TEXT, textForTheModel.substring(0, Math.min(textForTheModel.length(), MAX_CHARS)));
    }
    if (secret.isEmpty()) {
      return result.withAttributes(Map.of());
    }
    String value = keys.seal(secret.toString(), context);
    return result.withAttributes(Map.of(ATTRIBUTE, Map.of(KEY_ID, keys.sealingId(), VALUE, value)));
  }

  /** Returns the prompt with each result as the model gets it. */
  <M> List<M> openIn(List<M> prompt, MessageMapper<M> mapper) {
    List<M> opened = new ArrayList<>(prompt.size());
    for (M message : prompt) {
      List<ToolResult> results =
          mapper.kindOf(message) == MessageMapper.Kind.RESULTS
              ? mapper.readResults(message)
              : List.of();
      if (results.stream().anyMatch(result -> result.attributes().containsKey(ATTRIBUTE))) {
        opened.addAll(mapper.writeResults(results.stream().map(this::open).toList()));
      } else {
        opened.add(message);
      }
    }
    return opened;
  }

  private ToolResult open(ToolResult result) {
    JsonNode seal = addTo(WireMetadata.empty(), result).path(NoteKeys.SEALED);
    if (seal.isMissingNode()) {
      return result;
    }
    String keyId = seal.path(KEY_ID).asText();
    String text = keys.open(keyId, seal.path(VALUE).asText(), context);
    JsonNode secret = text == null ? null : Json.parseOrNull(text);
    if (secret == null) {
      warnOfMissingKey(result, keyId);
      return result.withAttributes(Map.of());
    }
    ToolResult told = secret.get(TEXT) instanceof TextNode own ? result.withOutput(own) : result;
    return told.withAttributes(WireMetadata.attributesOf(secret));
  }

  private void warnOfMissingKey(ToolResult result, String keyId) {
    if (!warned) {
      warned = true;
      LoopSettings.LOG.log(
          System.Logger.Level.WARNING,
          "The model gets a result of %s only as readers see it: the key '%s' is missing or differs. Give every process the same questionKey"
              .formatted(result.name(), keyId));
    }
  }
}
