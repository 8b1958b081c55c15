package dev.aitransport.ably.internal;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.gson.JsonElement;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.internal.Json;
import io.ably.lib.http.HttpUtils;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes through the REST API, which every ably-java can reach. It blocks. */
final class RestWriter {
  private static final int ACTION_UPDATE = 1;
  private static final int ACTION_APPEND = 5;

  private RestWriter() {}

  static List<String> send(RestCalls rest, String channel, ChannelWrite write) {
    String path = RestCalls.channelPath(channel) + "/messages";
    if (write.kind() != ChannelWrite.Kind.PUBLISH) {
      ObjectNode change =
          toJson(write.messages().get(0))
              .put("serial", write.serial())
              .put(
                  "action",
                  write.kind() == ChannelWrite.Kind.APPEND ? ACTION_APPEND : ACTION_UPDATE);
      rest.call(
          "PATCH", path + "/" + HttpUtils.encodeURIComponent(write.serial()), List.of(), change);
      return List.of();
    }
    ArrayNode batch = Json.MAPPER.createArrayNode();
    write.messages().forEach(message -> batch.add(toJson(message)));
    JsonElement[] answer = rest.call("POST", path, List.of(), batch).items();
    List<@Nullable String> serials = new ArrayList<>();
    if (answer != null && answer.length > 0) {
      MessageConverter.toJackson(answer[0])
          .path("serials")
          .forEach(one -> serials.add(one.textValue()));
    }
    return write.serials(serials);
  }

  private static ObjectNode toJson(OutgoingMessage message) {
    ObjectNode json =
        Json.MAPPER
            .createObjectNode()
            .put("id", message.id())
            .put("name", message.name())
            .put("data", ChannelWrite.textOf(message.data()))
            .put("encoding", ChannelWrite.encodingOf(message.data()));
    json.properties().removeIf(member -> member.getValue().isNull());
    return message.extras().isEmpty() ? json : json.set("extras", message.extras().toJson());
  }
}
