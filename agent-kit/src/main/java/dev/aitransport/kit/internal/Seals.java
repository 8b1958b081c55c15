package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.internal.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps from readers what only the model gets: a result's attributes or text, or a round's words.
 */
final class Seals {
  static final String ATTRIBUTE = NoteKeys.PREFIX + NoteKeys.SEALED;
  private static final String KEY_ID = "keyId";
  private static final String VALUE = "value";
  private static final String TEXT = "text";
  private static final String ANSWER = "answer";

  /** The seal travels in a header, which cannot be split over several messages. */
  private static final int MAX_CHARS = 4_000;

  private final QuestionKeys keys;
  private final String context;
  private boolean warned;

  Seals(QuestionKeys keys, TurnContext turn) {
    this.keys = keys;
    this.context = "model " + (turn.isKnown() ? turn.sessionName() : "");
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
    return result.withAttributes(Map.of(ATTRIBUTE, NoteKeys.plain(seal(secret))));
  }

  /** Returns the note that carries a round's reasoning. */
  ObjectNode noteOf(String reasoning) {
    return WireMetadata.empty()
        .set(NoteKeys.SEALED, seal(WireMetadata.empty().put(TEXT, reasoning)));
  }

  /** Returns the note that carries what the framework remembers in place of a round's text. */
  ObjectNode noteOfAnswer(String text) {
    return WireMetadata.empty().set(NoteKeys.SEALED, seal(WireMetadata.empty().put(ANSWER, text)));
  }

  private ObjectNode seal(ObjectNode secret) {
    return WireMetadata.empty()
        .put(KEY_ID, keys.sealingId())
        .put(VALUE, keys.seal(secret.toString(), context));
  }

  /** Returns the prompt with each round and result as the model gets it. */
  <M> List<M> openIn(List<M> prompt, MessageMapper<M> mapper) {
    List<M> opened = new ArrayList<>(prompt.size());
    for (M message : prompt) {
      MessageMapper.Kind kind = mapper.kindOf(message);
      Round round = kind == MessageMapper.Kind.ROUND ? mapper.readRound(message) : Round.EMPTY;
      List<ToolResult> results =
          kind == MessageMapper.Kind.RESULTS ? mapper.readResults(message) : List.of();
      if (round.attributes().containsKey(ATTRIBUTE)) {
        opened.add(mapper.writeRound(open(round)));
      } else if (results.stream().anyMatch(result -> result.attributes().containsKey(ATTRIBUTE))) {
        opened.addAll(mapper.writeResults(results.stream().map(this::open).toList()));
      } else {
        opened.add(message);
      }
    }
    return opened;
  }

  private Round open(Round round) {
    JsonNode secret = secretIn(round.attributes(), "the private part of an earlier round");
    String text = secret.path(ANSWER).asText(round.text());
    return new Round(
        // Providers refuse a blank text, and a round with nothing in it.
        !text.isBlank() ? text : round.calls().isEmpty() ? round.text() : "",
        secret.path(TEXT).asText(round.reasoning()),
        round.signature(),
        round.calls(),
        round.files(),
        round.attributes());
  }

  private ToolResult open(ToolResult result) {
    if (!result.attributes().containsKey(ATTRIBUTE)) {
      return result;
    }
    JsonNode secret =
        secretIn(result.attributes(), "the private part of a result of " + result.name());
    ToolResult told = secret.get(TEXT) instanceof TextNode own ? result.withOutput(own) : result;
    return told.withAttributes(WireMetadata.attributesOf(secret));
  }

  /** Returns an empty object if the seal does not open. */
  private JsonNode secretIn(Map<String, Object> attributes, String what) {
    JsonNode seal = Json.MAPPER.valueToTree(attributes.get(ATTRIBUTE));
    String keyId = seal.path(KEY_ID).asText();
    String text = keys.open(keyId, seal.path(VALUE).asText(), context);
    JsonNode secret = text == null ? null : Json.parseOrNull(text);
    if (secret == null && !warned) {
      warned = true;
      LoopSettings.LOG.log(
          System.Logger.Level.WARNING,
          "The prompt lacks %s: the key '%s' that it was sealed under is missing or differs. Give every process the same questionKey"
              .formatted(what, keyId));
    }
    return secret == null ? WireMetadata.empty() : secret;
  }
}
