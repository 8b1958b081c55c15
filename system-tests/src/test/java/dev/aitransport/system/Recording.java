package dev.aitransport.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.session.ConversationStore;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.WireMessage;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.GZIPInputStream;

/** A conversation that 0.1.0 wrote, put back where an application would hold it. */
final class Recording {
  enum Form {
    /** The channel still has it, and there is no store. */
    HISTORY,
    /** The channel's history has expired, and a store has it. */
    STORE
  }

  private static final ObjectMapper JSON = new ObjectMapper();

  private final MemoryHub hub = MemoryHub.create();
  private final String channelName;
  private final String files;
  private final Form form;
  private final List<WireMessage> messages = new ArrayList<>();
  private final Store store = new Store();

  Recording(String codecName, String conversation, Form form) throws IOException {
    this.channelName = "ai:" + conversation;
    this.files = "/recordings/0.1.0/" + codecName + "/" + conversation;
    this.form = form;
    String suffix = form == Form.HISTORY ? ".history.jsonl.gz" : ".store.jsonl.gz";
    try (InputStream in = new GZIPInputStream(read(suffix))) {
      for (String line : new String(in.readAllBytes(), UTF_8).lines().toList()) {
        messages.add(WireMessage.fromJson(JSON.readTree(line)));
      }
    }
    store.save(channelName, messages);
  }

  /** Returns the {@link Reading} that 0.1.0 gave. */
  JsonNode shown() throws IOException {
    try (InputStream in = read(".shown.json")) {
      return JSON.readTree(in);
    }
  }

  Channels channels(String clientId) {
    Channels live = hub.client(clientId);
    return form == Form.HISTORY ? name -> new ChannelWithPast(live.open(name), messages) : live;
  }

  Channel open(String clientId) {
    return channels(clientId).open(channelName);
  }

  SessionOptions.Builder options() {
    // Small pages, so that their edges fall inside runs and between the pieces of a value.
    SessionOptions.Builder options = SessionOptions.builder().pageSize(7);
    return form == Form.STORE ? options.store(store) : options;
  }

  private InputStream read(String suffix) {
    return requireNonNull(Recording.class.getResourceAsStream(files + suffix), files + suffix);
  }

  private static final class Store implements ConversationStore {
    private final Map<String, WireMessage> bySerial = new ConcurrentHashMap<>();

    @Override
    public CompletableFuture<List<WireMessage>> load(String sessionName) {
      return completedFuture(List.copyOf(bySerial.values()));
    }

    @Override
    public CompletableFuture<Void> save(String sessionName, List<WireMessage> saved) {
      saved.forEach(message -> bySerial.put(message.serial(), message));
      return completedFuture(null);
    }
  }
}
