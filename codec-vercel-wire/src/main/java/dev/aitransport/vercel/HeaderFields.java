package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.Received;
import org.jspecify.annotations.Nullable;

/** The codec headers, named as the JavaScript SDK names them, and how values are kept in them. */
final class HeaderFields {
  static final String ID = "id";
  static final String MESSAGE_ID = "messageId";
  static final String MESSAGE_METADATA = "messageMetadata";
  static final String PROVIDER_METADATA = "providerMetadata";
  static final String FINISH_REASON = "finishReason";
  static final String MEDIA_TYPE = "mediaType";
  static final String FILENAME = "filename";
  static final String SOURCE_ID = "sourceId";
  static final String TITLE = "title";
  static final String TRANSIENT = "transient";
  static final String PART_TYPE = "partType";
  static final String TOOL_CALL_ID = "toolCallId";
  static final String TOOL_NAME = "toolName";
  static final String DYNAMIC = "dynamic";
  static final String PROVIDER_EXECUTED = "providerExecuted";
  static final String PRELIMINARY = "preliminary";
  static final String APPROVAL_ID = "approvalId";
  static final String APPROVED = "approved";
  static final String REASON = "reason";

  /** Ours: the data is the JSON text of a number, a boolean or null, which Ably cannot carry. */
  static final String SCALAR = "scalar";

  /** Ours, on a stream's close: its end event follows as a message of its own. */
  static final String END_FOLLOWS = "endFollows";

  /** The most characters of provider metadata in a stream's headers, which cannot be split. */
  private static final int STREAM_METADATA_LIMIT = 4096;

  private HeaderFields() {}

  static @Nullable String flag(@Nullable Boolean value) {
    return value == null ? null : value.toString();
  }

  static @Nullable Boolean flag(Received from, String name) {
    String value = optional(from, name);
    return value == null ? null : Boolean.valueOf(value.equals("true"));
  }

  /** Like the JavaScript SDK, leaves out a header whose value is JSON's null. */
  static @Nullable String json(@Nullable JsonNode value) {
    return value == null || value.isMissingNode() || value.isNull()
        ? null
        : RecordChecks.sendable(value).toString();
  }

  static @Nullable JsonNode json(Received from, String name) {
    String value = optional(from, name);
    return value == null ? null : RecordChecks.parse(value);
  }

  static String text(Received from, String name) {
    return from.headers().getOrDefault(name, "");
  }

  static @Nullable String optional(Received from, String name) {
    return from.headers().get(name);
  }

  /** Returns null unless the header holds an object of objects, as the AI SDK's schemas demand. */
  static @Nullable JsonNode providerMetadata(Received from) {
    JsonNode value = json(from, PROVIDER_METADATA);
    if (value == null || !value.isObject()) {
      return null;
    }
    for (JsonNode entry : value) {
      if (!entry.isObject()) {
        return null;
      }
    }
    return value;
  }

  static Payload withMetadata(Payload payload, @Nullable JsonNode providerMetadata) {
    return payload.withHeader(PROVIDER_METADATA, json(providerMetadata));
  }

  static boolean fitsInStream(@Nullable JsonNode providerMetadata) {
    String text = json(providerMetadata);
    return text == null || text.length() <= STREAM_METADATA_LIMIT;
  }

  /** Sets any JSON value as the data. */
  static Payload withValue(Payload payload, JsonNode value) {
    return value.isTextual() || value.isContainerNode()
        ? payload.withData(RecordChecks.sendable(value))
        : payload.withHeader(SCALAR, "true").withText(value.toString());
  }

  static JsonNode value(Received from) {
    return RecordChecks.orNull(
        from.headers().isTrue(SCALAR) ? RecordChecks.parse(from.text()) : from.data());
  }

  /** Returns an object that holds this member, unless the value is null. */
  static ObjectNode object(String name, @Nullable JsonNode value) {
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    return value == null ? object : object.set(name, RecordChecks.sendable(value));
  }

  static String member(Received from, String name) {
    JsonNode value = from.data().path(name);
    return value.isTextual() ? value.textValue() : "";
  }
}
