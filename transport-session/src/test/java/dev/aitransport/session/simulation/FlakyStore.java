package dev.aitransport.session.simulation;

import dev.aitransport.session.ConversationStore;
import dev.aitransport.spi.WireMessage;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A database for one conversation, whose saves go as the test says. */
public final class FlakyStore {
  /** What becomes of a save. */
  public enum Save {
    WORKS,
    FAILS,
    FAILS_AFTER_WRITING,
    HANGS
  }

  private final Map<String, WireMessage> bySerial = new TreeMap<>();
  private Supplier<Save> saves = () -> Save.WORKS;
  private int failedSaves;

  public void setSaves(Supplier<Save> value) {
    saves = value;
  }

  public int failedSaves() {
    return failedSaves;
  }

  public List<WireMessage> contents() {
    return List.copyOf(bySerial.values());
  }

  /** Returns the store as a process reaches it: a save is one of the writes it may die at. */
  public ConversationStore from(Host host) {
    return new ConversationStore() {
      @Override
      public CompletableFuture<List<WireMessage>> load(String sessionName) {
        return host.ask(() -> CompletableFuture.completedFuture(contents()));
      }

      @Override
      public CompletableFuture<Void> save(String sessionName, List<WireMessage> messages) {
        return host.write(() -> put(messages));
      }
    };
  }

  private CompletableFuture<Void> put(List<WireMessage> messages) {
    Save save = saves.get();
    if (save == Save.WORKS || save == Save.FAILS_AFTER_WRITING) {
      messages.forEach(message -> bySerial.put(message.serial(), message));
    }
    if (save == Save.WORKS) {
      return CompletableFuture.completedFuture(null);
    }
    failedSaves++;
    return save == Save.HANGS
        ? new CompletableFuture<>()
        : CompletableFuture.failedFuture(new IOException("The database is down"));
  }
}
