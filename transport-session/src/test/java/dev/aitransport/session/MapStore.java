package dev.aitransport.session;

import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Json;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A store for one conversation, whose database can be taken down. */
final class MapStore implements ConversationStore {
  private final Map<String, WireMessage> rows = new HashMap<>();
  boolean down;

  @Override
  public CompletableFuture<List<WireMessage>> load(String sessionName) {
    return down ? outage() : CompletableFuture.completedFuture(List.copyOf(rows.values()));
  }

  @Override
  public CompletableFuture<Void> save(String sessionName, List<WireMessage> messages) {
    if (down) {
      return outage();
    }
    messages.forEach(
        message ->
            rows.put(
                message.serial(),
                WireMessage.fromJson(Json.parseOrNull(message.toJson().toString()))));
    return CompletableFuture.completedFuture(null);
  }

  private static <T> CompletableFuture<T> outage() {
    return CompletableFuture.failedFuture(new IOException("password hunter2 refused"));
  }
}
