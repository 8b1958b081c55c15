package dev.aitransport.langchain4j.internal;

import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.service.TokenStream;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The conversation before one question, and each memory that a service was given of it. */
final class Branch {
  private static final ThreadLocal<Branch> CURRENT = new ThreadLocal<>();
  private static final Map<Object, Branch> ASKING = new ConcurrentHashMap<>();

  private final String freshId;
  private final List<ChatMessage> past;
  private final TurnMemory handedOver;
  private final Map<Object, TurnMemory> provided = new ConcurrentHashMap<>();

  /** {@code keptId} is the id of the memory that is handed over, or null for a new one. */
  Branch(List<ChatMessage> past, @Nullable Object keptId) {
    this.freshId = UUID.randomUUID().toString();
    this.past = past;
    this.handedOver = TurnMemory.unbounded(keptId == null ? freshId : keptId, past);
  }

  /** Returns the branch of the turn that this thread works for. */
  static @Nullable Branch current() {
    return CURRENT.get();
  }

  /** Returns the branch with this new id, while its service is being called on whichever thread. */
  static @Nullable Branch withId(Object id) {
    return ASKING.get(id);
  }

  /** Calls the service, whose provider can meanwhile find this branch. */
  TokenStream ask(Function<ChatMemory, TokenStream> service) {
    ASKING.put(freshId, this);
    try {
      return within(() -> service.apply(handedOver));
    } finally {
      ASKING.remove(freshId);
    }
  }

  <T> T within(Supplier<T> work) {
    Branch outer = CURRENT.get();
    CURRENT.set(this);
    try {
      return work.get();
    } finally {
      CURRENT.set(outer);
    }
  }

  /** Returns an executor whose tasks find this branch, as handlers that read the memory must. */
  Executor carriedTo(Executor threads) {
    return task ->
        threads.execute(
            () ->
                within(
                    () -> {
                      task.run();
                      return true;
                    }));
  }

  /** Returns an id that no other turn has. */
  String freshId() {
    return freshId;
  }

  boolean isEmpty() {
    return past.isEmpty();
  }

  /** Returns null for a memory that a tool is the first to use: that is another service's. */
  @Nullable TurnMemory memoryFor(Object key, Function<String, ChatMemory> fresh) {
    return ASKING.containsKey(freshId) ? fill(key, fresh) : provided.get(key);
  }

  TurnMemory fill(Object key, Function<String, ChatMemory> fresh) {
    TurnMemory known = provided.get(key);
    if (known == null) {
      known =
          new TurnMemory(
              freshId,
              fresh.apply(provided.isEmpty() ? freshId : UUID.randomUUID().toString()),
              past);
      provided.put(key, known);
    }
    return known;
  }

  /** Returns the memories that were read or written. */
  List<TurnMemory> used() {
    return all().filter(TurnMemory::wasUsed).toList();
  }

  /** Returns whether a service needs its thread to know the turn, to find its memory. */
  boolean isFoundByThread() {
    return provided.keySet().stream()
        .anyMatch(
            key -> key instanceof BranchMemories.Memory memory && !memory.id().equals(freshId));
  }

  void release() {
    all().forEach(TurnMemory::release);
  }

  private Stream<TurnMemory> all() {
    return Stream.concat(Stream.of(handedOver), provided.values().stream());
  }
}
