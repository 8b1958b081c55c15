package dev.aitransport.ably.internal;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Channel.Page;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Futures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One user's handle on a {@link SharedChannel}. It takes calls from any thread to the loop. */
final class ChannelHandle implements Channel {
  private final ClientRuntime hub;
  private final String name;
  private final AtomicReference<@Nullable ListenerQueue> subscriber = new AtomicReference<>();
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile @Nullable SharedChannel shared;

  /** Set on the loop, so that what was asked for before the close still happens. */
  private boolean left;

  ChannelHandle(ClientRuntime hub, String name) {
    this.hub = hub;
    this.name = name;
  }

  static TransportException closed() {
    return new TransportException(
        TransportException.CLOSED, "This handle on the channel is closed. Open another.");
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public @Nullable String clientId() {
    SharedChannel channel = shared;
    String reported = channel == null ? null : channel.connection().clientId();
    return reported == null ? hub.clients().configuredClientId() : reported;
  }

  @Override
  public int maxMessageSize() {
    if (hub.settings().maxMessageSize() > 0) {
      return hub.settings().maxMessageSize();
    }
    SharedChannel channel = shared;
    int reported = channel == null ? 0 : channel.connection().reportedMaxSize();
    return reported > 0 ? reported : Channel.super.maxMessageSize();
  }

  @Override
  public boolean mayRepeatAppends() {
    SharedChannel channel = shared;
    return channel == null
        ? hub.settings().nativeCalls() == null
        : channel.connection().mayRepeatAppends();
  }

  @Override
  public CompletableFuture<Void> attach(Listener listener) {
    ListenerQueue added = new ListenerQueue(listener, hub.loop());
    if (!subscriber.compareAndSet(null, added)) {
      return invalid("This handle is attached already. Open another for a second listener.");
    }
    return request(
        (channel, attached) -> {
          attached.whenComplete(
              (unused, failure) -> {
                if (failure != null) {
                  channel.unsubscribe(added);
                  subscriber.set(null);
                }
              });
          channel.subscribe(added, attached);
        });
  }

  @Override
  public CompletableFuture<Page> history(int pageSize) {
    if (pageSize <= 0) {
      return invalid("pageSize must be positive, but is " + pageSize);
    }
    return page((channel, result) -> NewestPage.fetch(channel, subscriber.get(), pageSize, result));
  }

  @Override
  public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
    return messages.isEmpty()
        ? invalid("A publish needs at least one message.")
        : write(ChannelWrite.of(ChannelWrite.Kind.PUBLISH, "", messages));
  }

  @Override
  public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
    return change(ChannelWrite.Kind.APPEND, serial, change);
  }

  @Override
  public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
    return change(ChannelWrite.Kind.UPDATE, serial, change);
  }

  @Override
  public void close() {
    if (!closed.compareAndSet(false, true)) {
      return;
    }
    ListenerQueue reader = subscriber.get();
    if (reader != null) {
      reader.stop();
    }
    hub.loop().execute(this::leave);
  }

  private void leave() {
    left = true;
    SharedChannel channel = shared;
    ListenerQueue reader = subscriber.get();
    if (channel != null) {
      if (reader != null) {
        channel.unsubscribe(reader);
      }
      channel.letGo();
    }
  }

  private CompletableFuture<Void> change(
      ChannelWrite.Kind kind, String serial, OutgoingMessage change) {
    return serial.isEmpty()
        ? invalid("A change needs the serial that the publish gave.")
        : write(ChannelWrite.of(kind, serial, List.of(change))).thenAccept(none -> {});
  }

  private CompletableFuture<List<String>> write(ChannelWrite write) {
    int size = write.size();
    // Refused here, because Ably may answer an oversize frame by closing the connection.
    if (size > maxMessageSize()) {
      return CompletableFuture.failedFuture(
          new TransportException(
              TransportException.TOO_LARGE,
              "A write of %d bytes is over the limit of %d. Split it, or raise maxMessageSize."
                  .formatted(size, maxMessageSize())));
    }
    return request((channel, result) -> channel.write(write, result));
  }

  private CompletableFuture<Page> page(
      BiConsumer<SharedChannel, CompletableFuture<FetchedPage>> fetch) {
    return request(fetch).thenApply(HistoryPage::new);
  }

  /** Starts work on the loop. Its outcome reaches the caller on a thread meant for callbacks. */
  private <T> CompletableFuture<T> request(BiConsumer<SharedChannel, CompletableFuture<T>> work) {
    CompletableFuture<T> outcome = new CompletableFuture<>();
    hub.loop()
        .execute(
            () ->
                start(work)
                    .whenComplete(
                        (value, failure) ->
                            Futures.settle(
                                outcome, value, failure == null ? null : AblyErrors.of(failure))));
    return Futures.handOver(outcome, Scheduler.shared());
  }

  private <T> CompletableFuture<T> start(BiConsumer<SharedChannel, CompletableFuture<T>> work) {
    CompletableFuture<T> result = hub.newRequest(() -> shared == null ? null : shared.trouble());
    try {
      if (!result.isDone()) {
        SharedChannel channel = join();
        channel.hold();
        result.whenCompleteAsync((value, failure) -> channel.letGo(), hub.loop());
        work.accept(channel, result);
      }
    } catch (RuntimeException failure) {
      result.completeExceptionally(failure);
    }
    return result;
  }

  private SharedChannel join() {
    if (left) {
      throw closed();
    }
    SharedChannel channel = shared;
    if (channel == null) {
      channel = hub.channel(name);
      channel.hold();
      shared = channel;
    }
    return channel;
  }

  private static <T> CompletableFuture<T> invalid(String why) {
    return CompletableFuture.failedFuture(
        new TransportException(TransportException.INVALID_ARGUMENT, why));
  }

  private final class HistoryPage implements Page {
    private final FetchedPage history;

    HistoryPage(FetchedPage history) {
      this.history = history;
    }

    @Override
    public List<WireMessage> messages() {
      return history.messages();
    }

    @Override
    public boolean hasOlder() {
      return !history.older().isEmpty();
    }

    @Override
    public CompletableFuture<Page> older() {
      return hasOlder()
          ? page(
              (channel, result) ->
                  channel
                      .connection()
                      .overRest(
                          rest -> FetchedPage.fetchOlder(rest, name, history.older()), result))
          : CompletableFuture.completedFuture(
              new HistoryPage(new FetchedPage(List.of(), List.of())));
    }
  }
}
