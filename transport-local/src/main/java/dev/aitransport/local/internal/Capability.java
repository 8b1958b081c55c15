package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.Json;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a token allows: operations by channel pattern. */
record Capability(Map<String, Set<String>> operations) {
  static final String EVERYTHING_JSON = "{\"*\":[\"*\"]}";
  static final Capability EVERYTHING = parse(EVERYTHING_JSON);

  static Capability parse(String text) {
    JsonNode json = Json.parseOrNull(text);
    if (json == null || !json.isObject() || !json.valueStream().allMatch(JsonNode::isArray)) {
      throw ServerErrors.badRequest(
          "A capability is JSON text such as {\"chat:*\":[\"subscribe\"]}");
    }
    Map<String, Set<String>> operations = new HashMap<>();
    json.forEachEntry(
        (pattern, list) ->
            operations.put(
                pattern, list.valueStream().map(JsonNode::asText).collect(Collectors.toSet())));
    return new Capability(operations);
  }

  boolean allows(String operation, String channel) {
    return grants(channel, granted -> granted.contains(operation) || granted.contains("*"));
  }

  boolean allowsAnything(String channel) {
    return grants(channel, granted -> !granted.isEmpty());
  }

  private boolean grants(String channel, Predicate<Set<String>> enough) {
    return operations.entrySet().stream()
        .anyMatch(rule -> enough.test(rule.getValue()) && matches(rule.getKey(), channel));
  }

  /** A star stands for one segment between colons, or at the end for all that remain. */
  private static boolean matches(String pattern, String channel) {
    String[] wanted = (pattern.startsWith("[*]") ? pattern.substring(3) : pattern).split(":", -1);
    String[] segments = channel.split(":", -1);
    boolean open = wanted[wanted.length - 1].equals("*");
    return (open ? segments.length >= wanted.length : segments.length == wanted.length)
        && IntStream.range(0, wanted.length)
            .allMatch(i -> wanted[i].equals("*") || wanted[i].equals(segments[i]));
  }
}
