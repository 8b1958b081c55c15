package dev.aitransport.session;

import dev.aitransport.spi.WireMessage;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The application's own copy of conversations, for when a channel's history has expired. Messages
 * are stored as they were on the channel ({@link WireMessage#toJson}), so branches survive and what
 * is both stored and still in history counts once.
 */
public interface ConversationStore {
  /** Returns everything saved for a channel, in any order. Called when its history runs out. */
  CompletableFuture<List<WireMessage>> load(String sessionName);

  /**
   * Saves a run that ended or suspended, or is about to run an approved tool, with the inputs that
   * led to it. A message replaces any saved one with the same serial. Only agents call it.
   */
  CompletableFuture<Void> save(String sessionName, List<WireMessage> messages);
}
