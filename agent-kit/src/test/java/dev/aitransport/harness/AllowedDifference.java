package dev.aitransport.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The differences that docs/prompts.md lists, as far as the dialogues bring them about. */
public enum AllowedDifference {
  /** The model is not told what an application's exception said. */
  TOOL_EXCEPTION(false) {
    @Override
    void erase(ObjectNode request) {
      changeTexts(
          request, text -> text.equals(Dialogue.EXCEPTION_TEXT) ? "The tool failed." : text);
    }
  },

  /** Gemini's client in Spring AI throws for a result that is not JSON, and sends nothing. */
  JSON_RESULTS(true) {
    @Override
    void erase(ObjectNode request) {}
  },

  /** Anthropic's thinking comes first in its message. */
  THINKING_FIRST(true) {
    @Override
    void erase(ObjectNode request) {
      for (JsonNode message : messagesOf(request)) {
        if (message.path("content") instanceof ArrayNode blocks) {
          moveToFront(blocks, block -> block.has("thinking"));
        }
      }
    }
  },

  /** The system message comes first, where Spring AI 1's memory advisor puts it after the past. */
  SYSTEM_FIRST(false) {
    @Override
    void erase(ObjectNode request) {
      moveToFront(messagesOf(request), message -> message.path("role").asText().equals("system"));
    }
  },

  /** The model's thoughts are not part of the answer's text. */
  THOUGHTS_APART(false) {
    @Override
    void erase(ObjectNode request) {
      changeTexts(request, this::erase);
      request
          .findValues("parts")
          .forEach(
              parts ->
                  ((ArrayNode) parts).removeIf(part -> "".equals(part.path("text").textValue())));
    }

    @Override
    String erase(String answer) {
      return Dialogue.THOUGHT.matcher(answer).replaceAll("");
    }
  },

  /** A gap is filled or joined, which keeps all that was said, in order. */
  TURN_TAKING(true) {
    @Override
    void erase(ObjectNode request) {
      String words = wordsIn(messagesOf(request));
      messagesOf(request).removeAll().add(words.replace("(no answer)", "").replace("\n\n", ""));
    }
  };

  /** Whether the plain application may fail for lack of this. */
  final boolean mendsAFailure;

  AllowedDifference(boolean mendsAFailure) {
    this.mendsAFailure = mendsAFailure;
  }

  /** Changes a request so that it looks the same with and without this difference. */
  abstract void erase(ObjectNode request);

  String erase(String answer) {
    return answer;
  }

  private static ArrayNode messagesOf(JsonNode request) {
    return (ArrayNode)
        Stream.of("messages", "contents", "input")
            .map(request::path)
            .filter(JsonNode::isArray)
            .findFirst()
            .orElseThrow();
  }

  private static void moveToFront(ArrayNode items, Predicate<JsonNode> first) {
    List<JsonNode> sorted =
        items.valueStream().sorted(Comparator.comparing(item -> !first.test(item))).toList();
    items.removeAll().addAll(sorted);
  }

  private static String wordsIn(JsonNode node) {
    StringBuilder words = new StringBuilder();
    Stream.of("text", "content")
        .map(node::path)
        .filter(JsonNode::isTextual)
        .forEach(text -> words.append(text.asText()));
    node.forEach(child -> words.append(wordsIn(child)));
    return words.toString();
  }

  private static void changeTexts(JsonNode node, UnaryOperator<String> change) {
    for (Map.Entry<String, JsonNode> member : node.properties()) {
      if (member.getValue().isTextual()) {
        member.setValue(TextNode.valueOf(change.apply(member.getValue().textValue())));
      }
    }
    node.forEach(child -> changeTexts(child, change));
  }
}
