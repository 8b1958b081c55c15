package dev.aitransport.springai.internal;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ClassUtils;

/**
 * Anthropic's signed and redacted blocks of reasoning, which it wants back unchanged beside tool
 * calls. A message has one reasoning text, so several blocks are kept as a list of their bounds.
 */
final class ThinkingBlocks {
  /** Where Spring AI 2 looks for blocks to send. */
  static final String SPRING_KEY = "anthropicThinkingContents";

  private static final String BOUNDS_KEY = "thinkingBlocks";
  private static final String SPRING_TYPE =
      "org.springframework.ai.anthropic.AnthropicChatModel$AnthropicThinkingContent";

  /** A block that ends at this offset of the reasoning. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Block(int end, @Nullable String signature, @Nullable String redacted) {}

  private final List<Block> blocks = new ArrayList<>();
  private int length;
  private @Nullable String signature;

  void grow(String reasoning) {
    length += reasoning.length();
  }

  void sign(String value) {
    if (!value.isEmpty()) {
      signature = value;
      blocks.add(new Block(length, value, null));
    }
  }

  void addRedacted(String data) {
    if (!data.isEmpty()) {
      blocks.add(new Block(length, null, data));
    }
  }

  @Nullable String signature() {
    return signature;
  }

  /** Adds the bounds, unless one signature covers all of the reasoning. */
  void describeIn(Map<String, Object> attributes) {
    if (!blocks.isEmpty() && !blocks.equals(List.of(new Block(length, signature, null)))) {
      attributes.put(BOUNDS_KEY, List.copyOf(blocks));
    }
  }

  /** Puts the blocks in the form that Spring AI 2 sends, a type that it does not make public. */
  static void restoreIn(Map<String, Object> metadata, ClassLoader loader) {
    if (metadata.containsKey(SPRING_KEY) || !ClassUtils.isPresent(SPRING_TYPE, loader)) {
      return;
    }
    Class<?> type = ClassUtils.resolveClassName(SPRING_TYPE, loader);
    Constructor<?> constructor = BeanUtils.getResolvableConstructor(type);
    String reasoning = MetadataKeys.text(metadata, MetadataKeys.REASONING);
    List<Object> contents = new ArrayList<>();
    int start = 0;
    for (Block block : blocksOf(metadata, reasoning.length())) {
      if (block.redacted() != null) {
        contents.add(BeanUtils.instantiateClass(constructor, null, null, block.redacted()));
      } else if (block.signature() != null
          && start <= block.end()
          && block.end() <= reasoning.length()) {
        String text = reasoning.substring(start, block.end());
        contents.add(BeanUtils.instantiateClass(constructor, text, block.signature(), null));
        start = block.end();
      }
    }
    metadata.put(SPRING_KEY, contents);
  }

  /** Spring AI 2 writes a message's text before its thinking, and Anthropic wants it after. */
  static String putFirstIn(String requestBody) {
    if (!requestBody.contains("thinking\"")) {
      return requestBody;
    }
    JsonNode request = JsonText.parse(requestBody);
    for (JsonNode message : request.path("messages")) {
      if (message.path("content") instanceof ArrayNode content) {
        List<JsonNode> ordered =
            JsonText.elements(content)
                .sorted(
                    Comparator.comparing(
                        block -> !block.path("type").asText().endsWith("thinking")))
                .toList();
        content.removeAll().addAll(ordered);
      }
    }
    return request.isObject() ? request.toString() : requestBody;
  }

  private static List<Block> blocksOf(Map<String, Object> metadata, int length) {
    if (!metadata.containsKey(BOUNDS_KEY)) {
      String only = MetadataKeys.text(metadata, MetadataKeys.SIGNATURE);
      return only.isEmpty() ? List.of() : List.of(new Block(length, only, null));
    }
    List<Block> blocks = new ArrayList<>();
    JsonNode bounds = JsonText.MAPPER.valueToTree(metadata.get(BOUNDS_KEY));
    for (JsonNode block : bounds) {
      blocks.add(
          new Block(
              block.path("end").asInt(),
              block.path("signature").textValue(),
              block.path("redacted").textValue()));
    }
    return blocks;
  }
}
