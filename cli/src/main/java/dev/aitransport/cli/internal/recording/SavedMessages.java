package dev.aitransport.cli.internal.recording;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Json;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the messages of one file, in the forms that Ably's clients and REST API give them. */
final class SavedMessages {
  /** In the order of Ably's numbers for them. */
  private static final List<String> ACTIONS =
      List.of("create", "update", "delete", "meta", "summary", "append");

  /** The latest version that the file has given for each serial so far. */
  private final Map<String, String> versions = new HashMap<>();

  private int count;

  /** Returns nothing for Ably's own notices, which are no part of a conversation. */
  Optional<WireMessage> read(JsonNode value) {
    if (!(value instanceof ObjectNode json)) {
      throw refusal("Expected a channel message, which is a JSON object");
    }
    String action = statedAction(json.path("action"));
    if ("meta".equals(action) || "summary".equals(action)) {
      return Optional.empty();
    }
    String serial = json.path("serial").textValue();
    if (serial == null || serial.isEmpty()) {
      throw refusal("The message has no \"serial\"; 'ait tail --raw' writes the expected form");
    }
    if (json.hasNonNull("extras") && !json.get("extras").isObject()) {
      throw refusal("The message's \"extras\" is not a JSON object");
    }
    JsonNode stated = json.path("version");
    String version = (stated.isObject() ? stated.path("serial") : stated).textValue();
    if (action == null) {
      boolean changed = version == null ? versions.containsKey(serial) : !version.equals(serial);
      // An append is the one change that comes without the message's name.
      action = !changed ? "create" : json.hasNonNull("name") ? "update" : "append";
    }
    count++;
    if (version != null) {
      versions.put(serial, version);
    } else {
      // Without versions, the order of the lines is the order of the changes.
      String known = versions.computeIfAbsent(serial, same -> same);
      version = action.equals("create") ? serial : "%s#%010d".formatted(known, count);
    }
    (stated instanceof ObjectNode object ? object : json.putObject("version"))
        .put("serial", version);
    json.put("action", "message." + action);
    decodeData(json);
    return Optional.of(WireMessage.fromJson(json));
  }

  private static @Nullable String statedAction(JsonNode action) {
    if (action.isMissingNode() || action.isNull()) {
      return null;
    }
    String name = action.asText().strip().toLowerCase(Locale.ROOT).replaceFirst("^message[._]", "");
    if (name.matches("[0-5](\\.0)?")) {
      return ACTIONS.get(name.charAt(0) - '0');
    }
    if (!ACTIONS.contains(name)) {
      throw refusal(
          "Unknown \"action\" %.40s; expected message.create, .append, .update or .delete, or 0 to 5"
              .formatted(action));
    }
    return name;
  }

  /** Undoes a chain such as {@code json/utf-8/base64}, last step first. */
  private static void decodeData(ObjectNode json) {
    if (!json.hasNonNull("data")) {
      json.remove("data");
      return;
    }
    JsonNode data = json.get("data");
    String[] steps = json.path("encoding").asText("").split("/", -1);
    for (int i = steps.length - 1; i >= 0; i--) {
      data = undo(steps[i].strip().toLowerCase(Locale.ROOT), data);
    }
    json.set("data", data);
  }

  private static JsonNode undo(String step, JsonNode data) {
    return switch (step) {
      case "" -> data;
      case "base64" -> fromBase64(data.asText());
      case "utf-8" -> asText(data);
      case "json" -> fromJson(asText(data));
      default ->
          throw refusal(
              "The encoding \"%.40s\" cannot be undone; record the channel with a client that decodes it"
                  .formatted(step));
    };
  }

  private static JsonNode asText(JsonNode data) {
    return data instanceof BinaryNode binary
        ? TextNode.valueOf(new String(binary.binaryValue(), StandardCharsets.UTF_8))
        : data;
  }

  /** Some tools decode the data and leave the encoding in place. */
  private static JsonNode fromJson(JsonNode data) {
    JsonNode parsed = data.isTextual() ? Json.parseOrNull(data.textValue()) : data;
    if (parsed == null) {
      throw refusal("The message's \"data\" is not JSON, as its \"encoding\" says it is");
    }
    return parsed;
  }

  private static JsonNode fromBase64(String text) {
    try {
      return BinaryNode.valueOf(Base64.getDecoder().decode(text.replaceAll("\\s", "")));
    } catch (IllegalArgumentException malformed) {
      throw refusal("The message's \"data\" is not base64, as its \"encoding\" says it is");
    }
  }

  private static TransportException refusal(String reason) {
    return new TransportException(TransportException.BAD_REQUEST, reason);
  }
}
