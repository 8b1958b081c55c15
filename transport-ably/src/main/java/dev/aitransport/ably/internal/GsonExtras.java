package dev.aitransport.ably.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import dev.aitransport.spi.Extras;
import io.ably.lib.types.MessageExtras;

/** Builds extras for ably-java, whose msgpack turns a number that Gson has parsed into a string. */
final class GsonExtras {
  private GsonExtras() {}

  /** Its JSON drops null members, and its msgpack has only longs and doubles. */
  static boolean survive(JsonNode json) {
    if (json.isContainerNode()) {
      return json.valueStream().allMatch(GsonExtras::survive);
    }
    return !json.isNull() && (!json.isIntegralNumber() || json.canConvertToLong());
  }

  static MessageExtras of(Extras extras) {
    return new MessageExtras(toGson(extras.toJson()).getAsJsonObject());
  }

  private static JsonElement toGson(JsonNode json) {
    if (json.isObject()) {
      JsonObject object = new JsonObject();
      json.properties().forEach(member -> object.add(member.getKey(), toGson(member.getValue())));
      return object;
    }
    if (json.isArray()) {
      JsonArray array = new JsonArray();
      json.forEach(element -> array.add(toGson(element)));
      return array;
    }
    if (json.isIntegralNumber()) {
      return new JsonPrimitive(json.longValue());
    }
    if (json.isNumber()) {
      return new JsonPrimitive(json.doubleValue());
    }
    return json.isBoolean()
        ? new JsonPrimitive(json.booleanValue())
        : new JsonPrimitive(json.asText());
  }
}
