package dev.aitransport.langchain4j.internal;

import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.SystemMessage;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import java.util.List;
import java.util.stream.Stream;

/** A memory that holds one turn's branch, in a new memory of the application's kind or of ours. */
final class TurnMemory implements ChatMemory {
  private final Object id;
  private final ChatMemory held;
  private boolean used;
  private boolean released;

  /** What {@code fresh} already holds, such as examples, stays before the past. */
  TurnMemory(Object id, ChatMemory fresh, List<ChatMessage> past) {
    this.id = id;
    this.held = fresh;
    if (!past.isEmpty()) {
      fresh.set(Stream.concat(fresh.messages().stream(), past.stream()).toList());
    }
  }

  static TurnMemory unbounded(Object id, List<ChatMessage> past) {
    return new TurnMemory(id, MessageWindowChatMemory.withMaxMessages(Integer.MAX_VALUE), past);
  }

  @Override
  public Object id() {
    return id;
  }

  /** A memory that had lasted would have had its system message since the first turn. */
  @Override
  public synchronized void add(ChatMessage message) {
    List<ChatMessage> before = message instanceof SystemMessage ? messages() : List.of();
    used = true;
    if (released) {
      return;
    }
    if (before.isEmpty()) {
      held.add(message);
    } else {
      held.set(
          Stream.concat(
                  Stream.of(message),
                  before.stream().filter(old -> !(old instanceof SystemMessage)))
              .toList());
    }
  }

  @Override
  public synchronized List<ChatMessage> messages() {
    used = true;
    return held.messages();
  }

  @Override
  public synchronized void clear() {
    held.clear();
  }

  /** Returns whether anything has read or written this memory. */
  synchronized boolean wasUsed() {
    return used;
  }

  /** Empties the memory for good, so that the application's store keeps nothing of it. */
  synchronized void release() {
    released = true;
    held.clear();
  }
}
