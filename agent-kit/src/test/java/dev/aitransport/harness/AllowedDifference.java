package dev.aitransport.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The differences that docs/prompts.md lists, as far as the dialogues bring them about. */
public enum AllowedDifference {
  /** The model is not told what an application's exception said. */
  TOOL_EXCEPTION {
    @Override
    void erase(ObjectNode theirs, ObjectNode mine) {
      replaceText(theirs, Dialogue.EXCEPTION_TEXT, "The tool failed.");
    }
  },

  /** A gap is filled or joined, which keeps all that was said, in order. */
  TURN_TAKING {
    @Override
    void erase(ObjectNode theirs, ObjectNode mine) {
      for (ObjectNode request : List.of(theirs, mine)) {
        String key = messagesKey(request);
        request.put(key, wordsIn(request.get(key)).replace("(no answer)", "").replace("\n\n", ""));
      }
    }
  };

  /** Changes two requests so that they no longer differ in this. */
  abstract void erase(ObjectNode theirs, ObjectNode mine);

  private static String messagesKey(JsonNode request) {
    return Stream.of("messages", "contents", "input")
        .filter(request::has)
        .findFirst()
        .orElseThrow();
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

  private static void replaceText(JsonNode node, String text, String replacement) {
    for (Map.Entry<String, JsonNode> member : node.properties()) {
      if (text.equals(member.getValue().textValue())) {
        member.setValue(TextNode.valueOf(replacement));
      }
    }
    node.forEach(child -> replaceText(child, text, replacement));
  }
}
