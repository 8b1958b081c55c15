package dev.aitransport.memory;

import dev.aitransport.memory.internal.Author;
import dev.aitransport.memory.internal.ChannelStore;
import dev.aitransport.memory.internal.DeliverySink;
import dev.aitransport.memory.internal.HistoryQuery;
import dev.aitransport.memory.internal.IncomingMessage;
import dev.aitransport.memory.internal.ProtocolDelivery;
import dev.aitransport.memory.internal.ReaderQueue;
import dev.aitransport.memory.internal.StoredChannel;
import dev.aitransport.memory.internal.WriteOutcome;
import dev.aitransport.memory.internal.WriteRequest;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One client's handle on a channel of the hub. It adds the trips to and from the store. */
final class MemoryChannel implements Channel {
  private final ChannelStore store;
  private final StoredChannel topic;
  private final Author author;
  private final AtomicBoolean closed = new AtomicBoolean();
  private final AtomicReference<@Nullable Reader> reader = new AtomicReference<>();
  private volatile @Nullable ReaderQueue attachment;
  private volatile String attachPoint = "";

  MemoryChannel(ChannelStore store, String name, @Nullable String clientId) {
    this.store = store;
    this.topic = store.acquire(name);
    this.author = new Author(clientId, null, true);
  }

  @Override
  public String name() {
    return topic.name();
  }

  @Override
  public @Nullable String clientId() {
    return author.clientId();
  }

  @Override
  public int maxMessageSize() {
    return store.settings().maxMessageSize();
  }

  @Override
  public boolean mayRepeatAppends() {
    return store.mayRepeatAppends();
  }

  @Override
  public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
    List<IncomingMessage> drafts = new ArrayList<>(messages.size());
    for (OutgoingMessage message : messages) {
      drafts.add(IncomingMessage.of(message));
    }
    return send(new WriteRequest.Publish(author, drafts), WriteOutcome::serials);
  }

  @Override
  public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
    return change(WireMessage.Action.APPEND, serial, change);
  }

  @Override
  public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
    return change(WireMessage.Action.UPDATE, serial, change);
  }

  @Override
  public CompletableFuture<Void> attach(Listener listener) {
    if (closed.get()) {
      return CompletableFuture.failedFuture(closedFailure());
    }
    Reader fresh = new Reader(listener);
    if (!reader.compareAndSet(null, fresh)) {
      return CompletableFuture.failedFuture(
          new TransportException(
              TransportException.INVALID_ARGUMENT,
              "This handle is already attached; open another for a second listener"));
    }
    travel(
        () -> {
          ReaderQueue attached = topic.attach(fresh, false, null);
          attachment = attached;
          if (closed.get()) {
            topic.detach(attached);
            fresh.attached.completeExceptionally(closedFailure());
          }
          attached.drain();
        });
    return fresh.attached;
  }

  @Override
  public CompletableFuture<Page> history(int pageSize) {
    if (attachPoint.isEmpty() && !closed.get()) {
      return CompletableFuture.failedFuture(
          new TransportException(
              TransportException.NOT_ATTACHED,
              "Attach to the channel before fetching its history"));
    }
    return fetch(new HistoryQuery(HistoryQuery.upTo(attachPoint), null, true, pageSize));
  }

  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    ReaderQueue attached = attachment;
    if (attached != null) {
      topic.detach(attached);
    }
    store.release(topic);
    Reader waiting = reader.get();
    if (waiting != null && !waiting.attached.isDone()) {
      waiting.attached.completeExceptionally(closedFailure());
    }
  }

  @SuppressWarnings("NullAway") // Null is the only value of Void.
  private CompletableFuture<Void> change(
      WireMessage.Action action, String serial, OutgoingMessage change) {
    return send(
        new WriteRequest.Change(author, action, serial, IncomingMessage.of(change)),
        outcome -> null);
  }

  private <T> CompletableFuture<T> send(WriteRequest write, Function<WriteOutcome, T> result) {
    if (closed.get()) {
      return CompletableFuture.failedFuture(closedFailure());
    }
    CompletableFuture<T> answer = new CompletableFuture<>();
    travel(
        () -> {
          WriteOutcome outcome = topic.write(write);
          TransportException failure = outcome.failure();
          if (failure != null) {
            travel(() -> answer.completeExceptionally(failure));
          } else if (outcome.answered()) {
            travel(() -> answer.complete(result.apply(outcome)));
          }
        });
    return answer;
  }

  private CompletableFuture<Page> fetch(HistoryQuery query) {
    if (closed.get()) {
      return CompletableFuture.failedFuture(closedFailure());
    }
    CompletableFuture<Page> answer = new CompletableFuture<>();
    travel(
        () -> {
          try {
            HistoryQuery.Result found = topic.history(query);
            Page page =
                new MemoryPage(
                    found.entries().stream().map(ProtocolDelivery::message).toList(), found.next());
            travel(() -> answer.complete(page));
          } catch (TransportException failure) {
            travel(() -> answer.completeExceptionally(failure));
          }
        });
    return answer;
  }

  private void travel(Runnable arrival) {
    long nanos = topic.tripNanos();
    if (nanos == 0) {
      arrival.run();
    } else {
      store.settings().scheduler().schedule(arrival, Duration.ofNanos(nanos));
    }
  }

  private TransportException closedFailure() {
    return new TransportException(
        TransportException.CLOSED, "This handle on " + name() + " is closed; open a new one");
  }

  private final class MemoryPage implements Page {
    private final List<WireMessage> messages;
    private final @Nullable HistoryQuery next;

    MemoryPage(List<WireMessage> messages, @Nullable HistoryQuery next) {
      this.messages = messages;
      this.next = next;
    }

    @Override
    public List<WireMessage> messages() {
      return messages;
    }

    @Override
    public boolean hasOlder() {
      return next != null;
    }

    @Override
    public CompletableFuture<Page> older() {
      return next == null
          ? CompletableFuture.completedFuture(new MemoryPage(List.of(), null))
          : fetch(next);
    }
  }

  private final class Reader implements DeliverySink {
    final CompletableFuture<Void> attached = new CompletableFuture<>();
    private final Listener listener;

    Reader(Listener listener) {
      this.listener = listener;
    }

    @Override
    public void onAttached(String point, boolean resumed) {
      attachPoint = point;
      attached.complete(null);
    }

    @Override
    public void onEntry(ProtocolDelivery entry) {
      listener.onMessage(entry.message());
    }

    @Override
    public void onDiscontinuity(String point) {
      attachPoint = point;
      listener.onDiscontinuity();
    }

    @Override
    public void onFailure(TransportException cause) {
      listener.onFailure(cause);
    }
  }
}
