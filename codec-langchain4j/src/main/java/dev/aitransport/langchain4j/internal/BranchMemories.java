package dev.aitransport.langchain4j.internal;

import dev.aitransport.spi.TransportException;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.ChatMemoryProvider;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Stands before an application's provider. An AiService keeps each memory that it was given, so
 * these hold nothing themselves: each leads to the branch of whichever turn is using it.
 */
public final class BranchMemories implements ChatMemoryProvider {
  private final ChatMemoryProvider own;
  private volatile boolean checked;

  public BranchMemories(ChatMemoryProvider own) {
    this.own = own;
  }

  @Override
  public ChatMemory get(Object id) {
    return new Memory(id, Branch.withId(id));
  }

  private ChatMemory fresh(String id) {
    try {
      if (!checked) {
        requireOneMemoryForEachId();
      }
      return own.get(id);
    } catch (ClassCastException notAString) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "The provider in LangChain4jAgent.chatMemoryProvider, and its store, must accept a String id. Or call the service with an id of your own, and give one of LangChain4j's window memories",
          notAString);
    }
  }

  /** A provider that overlooks the id would put one user's branch into another's prompt. */
  private synchronized void requireOneMemoryForEachId() {
    ChatMemory first = own.get(UUID.randomUUID().toString());
    ChatMemory second = own.get(UUID.randomUUID().toString());
    List<ChatMessage> before = List.copyOf(first.messages());
    UserMessage mark = UserMessage.from(UUID.randomUUID().toString());
    first.add(mark);
    boolean shared = second.messages().contains(mark);
    first.clear();
    if (shared) {
      first.add(before);
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "The provider in LangChain4jAgent.chatMemoryProvider gives every id the same memory; build a new one for each, with that id");
    }
    second.clear();
    checked = true;
  }

  /** What the service keeps for one id. */
  final class Memory implements ChatMemory {
    private final Object id;
    private final @Nullable Branch fixed;
    private @Nullable ChatMemory outsideTurns;
    private @Nullable WindowCopies copies;

    private Memory(Object id, @Nullable Branch fixed) {
      this.id = id;
      this.fixed = fixed;
    }

    private ChatMemory target() {
      Branch branch = fixed != null ? fixed : Branch.current();
      ChatMemory ofTurn = branch == null ? null : branch.memoryFor(this, this::empty);
      return ofTurn != null ? ofTurn : outsideTurns();
    }

    private synchronized ChatMemory empty(String newId) {
      if (fixed == null && copies == null) {
        copies = WindowCopies.of(outsideTurns(), () -> own.get(id));
      }
      return copies == null ? fresh(newId) : copies.next();
    }

    /** Returns the turn's memory, or throws if the service was called where none could be found. */
    ChatMemory usedFor(Branch branch) {
      ChatMemory ofTurn = branch.memoryFor(this, this::empty);
      if (ofTurn == null) {
        throw new TransportException(
            TransportException.INVALID_ARGUMENT,
            "The AiService was called on another thread, where it could not find the turn's memory; call it on the lambda's own thread, or with memory.id()");
      }
      return ofTurn;
    }

    private synchronized ChatMemory outsideTurns() {
      if (outsideTurns == null) {
        outsideTurns = own.get(id);
      }
      return outsideTurns;
    }

    @Override
    public Object id() {
      return id;
    }

    @Override
    public void add(ChatMessage message) {
      target().add(message);
    }

    @Override
    public void set(Iterable<ChatMessage> messages) {
      target().set(messages);
    }

    @Override
    public List<ChatMessage> messages() {
      return target().messages();
    }

    @Override
    public void clear() {
      target().clear();
    }

    @Override
    public CompletableFuture<Void> addAsync(List<ChatMessage> messages) {
      return target().addAsync(messages);
    }

    @Override
    public CompletableFuture<Void> setAsync(List<ChatMessage> messages) {
      return target().setAsync(messages);
    }

    @Override
    public CompletableFuture<List<ChatMessage>> messagesAsync() {
      return target().messagesAsync();
    }
  }
}
