package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.springai.SpringAiCodec;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.springframework.ai.chat.messages.AbstractMessage;

/** The keys that Spring AI's provider modules put in a message's metadata, and its JSON form. */
public final class MetadataKeys {
  /** OpenAI's reasoning: a delta in Spring AI 1, all of it so far in Spring AI 2. */
  static final String REASONING = "reasoningContent";

  /** A flag from Anthropic, and a delta of reasoning from Ollama. */
  static final String THINKING = "thinking";

  /** A delta of Anthropic's reasoning. */
  static final String THINKING_TEXT = "thinkingText";

  /** Anthropic's signature. In Spring AI 1 the key, without a value, marks text as reasoning. */
  static final String SIGNATURE = "signature";

  /** Anthropic's encrypted reasoning. */
  static final String REDACTED = "data";

  /** Gemini's mark on text that is reasoning. */
  static final String IS_THOUGHT = "isThought";

  /** Gemini's signatures, which its client gives to a message's calls in their order. */
  static final String THOUGHT_SIGNATURES = "thoughtSignatures";

  /** What an OpenAI model says in place of an answer. */
  static final String REFUSAL = "refusal";

  /** Which of several alternative answers a generation belongs to. */
  static final String INDEX = "index";

  /** Keys that describe one chunk, and not the message that the chunks add up to. */
  static final Set<String> OF_ONE_CHUNK =
      Set.of(
          AbstractMessage.MESSAGE_TYPE,
          REASONING,
          THINKING,
          THINKING_TEXT,
          SIGNATURE,
          REDACTED,
          IS_THOUGHT,
          THOUGHT_SIGNATURES,
          REFUSAL,
          INDEX,
          ThinkingBlocks.SPRING_KEY,
          "id",
          "role",
          "finishReason",
          "annotations",
          "candidateIndex");

  private static final System.Logger LOG = System.getLogger(SpringAiCodec.class.getName());

  private MetadataKeys() {}

  /** Returns the entries that can be written as JSON, less the one that Spring AI adds itself. */
  public static ObjectNode toJson(Map<String, Object> metadata) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    for (Map.Entry<String, Object> entry : new TreeMap<>(metadata).entrySet()) {
      try {
        json.set(entry.getKey(), JsonText.MAPPER.valueToTree(entry.getValue()));
      } catch (IllegalArgumentException notJson) {
        LOG.log(System.Logger.Level.DEBUG, "Metadata {0} is not JSON; left out", entry.getKey());
      }
    }
    json.remove(AbstractMessage.MESSAGE_TYPE);
    return json;
  }

  /** Returns the string under a key, or the empty string. */
  static String text(Map<String, Object> metadata, String key) {
    return metadata.get(key) instanceof String text ? text : "";
  }
}
