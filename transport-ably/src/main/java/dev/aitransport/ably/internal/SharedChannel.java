package dev.aitransport.ably.internal;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Futures;
import io.ably.lib.types.ErrorInfo;
import io.ably.lib.types.Message;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What all the handles on one name share: an attachment and a budget. For the loop only. */
final class SharedChannel implements ChannelAttachment.Events {
  private static final Duration BUSY_FOR = Duration.ofSeconds(5);

  /** Long enough for whoever detached the channel to have released it too. */
  private static final Duration REATTACH_DELAY = Duration.ofMillis(250);

  /** Keeps the pause between refused attaches under a second. */
  private static final int MAX_BACKOFF_STEP = 4;

  /** Ably may merge appends, so some echoes never come. */
  private static final int MAX_ECHOES_DUE = 32;

  private final String name;
  private final TransportThreads loop;
  private final Consumer<SharedChannel> onUnused;
  private final OpenTexts open = new OpenTexts();
  private final LateWrites lateWrites = new LateWrites();
  private final Set<ListenerQueue> subscribers = new LinkedHashSet<>();
  private final Map<ListenerQueue, CompletableFuture<Void>> joining = new LinkedHashMap<>();
  private final MissingSerials missingSerials;
  private volatile Connection connection;
  private WriteQueue.Lane lane;
  private @Nullable ChannelAttachment link;
  private int attachRefusals;
  private Registration reattach = () -> {};
  private int users;
  private boolean flowing;
  private long lastActive;
  private int echoesDue;
  private @Nullable TransportException trouble;

  /** Where a new subscriber's deliveries would begin, if known. */
  private @Nullable String attachPoint;

  SharedChannel(String name, Connection connection, Consumer<SharedChannel> onUnused) {
    this.name = name;
    this.connection = connection;
    this.onUnused = onUnused;
    this.loop = connection.loop();
    this.lane = connection.queue().newLane();
    this.missingSerials = new MissingSerials(name, loop);
    this.lastActive = loop.nanoTime();
  }

  String name() {
    return name;
  }

  /** For any thread. */
  Connection connection() {
    return connection;
  }

  boolean isBusy() {
    return loop.nanoTime() - lastActive < BUSY_FOR.toNanos();
  }

  /** Returns why Ably is not answering, if known. */
  @Nullable TransportException trouble() {
    return connection.trouble() != null ? connection.trouble() : trouble;
  }

  boolean hasSubscribers() {
    return !subscribers.isEmpty();
  }

  /** Carries on over another connection, with the subscribers and the writes that wait. */
  void moveTo(Connection other, TransportException why) {
    dropLink();
    connection = other;
    lane = lane.moveTo(other.queue());
    trouble = why;
    attachAgainIn(Duration.ZERO);
  }

  /** Keeps the channel until a matching {@link #letGo}. */
  void hold() {
    users++;
  }

  void letGo() {
    if (--users == 0) {
      dropLink();
      onUnused.accept(this);
    }
  }

  void subscribe(ListenerQueue subscriber, CompletableFuture<Void> attached) {
    joining.put(subscriber, attached);
    TransportException failure = connection.failure();
    if (failure != null) {
      end(failure);
    } else if (flowing) {
      admitJoining();
    } else {
      link().attach();
    }
  }

  void unsubscribe(ListenerQueue subscriber) {
    subscribers.remove(subscriber);
    CompletableFuture<Void> attached = joining.remove(subscriber);
    if (attached != null) {
      attached.completeExceptionally(ChannelHandle.closed());
    }
  }

  void write(ChannelWrite write, CompletableFuture<List<String>> result) {
    lastActive = loop.nanoTime();
    lane.add(new Job(write, write.size(), result));
  }

  @Override
  public void attached(@Nullable String point, boolean resumed) {
    if (flowing && resumed) {
      return;
    }
    flowing = true;
    attachRefusals = 0;
    trouble = null;
    attachPoint = point;
    open.clear();
    subscribers.forEach(subscriber -> subscriber.beginAgain(point, open));
    admitJoining();
  }

  @Override
  public void arrived(Message message, @Nullable String point) {
    attachPoint = point;
    WireMessage delivery = MessageConverter.of(message);
    if (message.id != null
        && (delivery == null || delivery.action() == WireMessage.Action.CREATE)) {
      missingSerials.sawCreate(message.id, message.serial);
    }
    if (delivery != null) {
      delivered(delivery);
    } else if (MessageConverter.lacksItsSerial(message)) {
      end(AblyErrors.noSerial());
    }
  }

  private void delivered(WireMessage message) {
    lastActive = loop.nanoTime();
    if (echoesDue > 0) {
      echoesDue--;
    } else {
      connection.queue().countDelivery();
    }
    Supplier<WireMessage> whole = open.accept(message);
    subscribers.forEach(subscriber -> subscriber.deliver(message, whole, open));
    if (lateWrites.spoils(message, connection.clientId())) {
      repair(message.serial());
    }
  }

  @Override
  public void suspended(@Nullable ErrorInfo reason) {
    flowing = false;
    trouble = reason == null ? null : AblyErrors.of(reason);
    if (trouble != null && trouble.code() == AblyErrors.NEW_CHANNEL_RATE) {
      failed(trouble);
    }
  }

  @Override
  public void detached() {
    dropLink();
    attachAgainIn(REATTACH_DELAY);
  }

  private void attachAgainIn(Duration pause) {
    if (!subscribers.isEmpty() || !joining.isEmpty()) {
      reattach = loop.schedule(() -> link().attach(), pause);
    }
  }

  @Override
  public void failed(TransportException cause) {
    if (cause.code() == AblyErrors.NEW_CHANNEL_RATE) {
      // ably-java would wait for longer than an attach may take.
      dropLink();
      trouble = cause;
      attachAgainIn(Futures.backoff(Math.min(++attachRefusals + 1, MAX_BACKOFF_STEP), loop));
    } else if (connection.isReplacedAfter(cause)) {
      dropLink();
    } else {
      end(cause);
    }
  }

  /** Ends the present subscriptions. Writes go on, so that a run can still say why it ended. */
  void end(TransportException cause) {
    dropLink();
    subscribers.forEach(subscriber -> subscriber.fail(cause));
    subscribers.clear();
    takeJoining().values().forEach(attached -> attached.completeExceptionally(cause));
  }

  private void repair(String serial) {
    ChannelWrite whole = users == 0 ? null : lateWrites.repair(serial);
    if (whole != null) {
      CompletableFuture<List<String>> result = connection.newRequest();
      write(whole, result);
      result.whenCompleteAsync(
          (none, failure) -> {
            if (failure != null && AblyErrors.of(failure).isRetryable()) {
              repair(serial);
            }
          },
          loop);
    }
  }

  private void admitJoining() {
    takeJoining()
        .forEach(
            (subscriber, attached) -> {
              subscriber.begin(attachPoint, open);
              if (attached.complete(null)) {
                subscribers.add(subscriber);
              }
            });
  }

  private Map<ListenerQueue, CompletableFuture<Void>> takeJoining() {
    Map<ListenerQueue, CompletableFuture<Void>> taken = new LinkedHashMap<>(joining);
    joining.clear();
    return taken;
  }

  private ChannelAttachment link() {
    if (link == null) {
      link = connection.link(name, this);
    }
    return link;
  }

  private void dropLink() {
    reattach.close();
    flowing = false;
    if (link != null) {
      connection.release(name, link);
      link = null;
    }
  }

  private final class Job implements WriteQueue.Job {
    private final ChannelWrite write;
    private final int bytes;
    private final CompletableFuture<List<String>> result;

    Job(ChannelWrite write, int bytes, CompletableFuture<List<String>> result) {
      this.write = write;
      this.bytes = bytes;
      this.result = result;
    }

    @Override
    public int messages() {
      return write.messages().size();
    }

    @Override
    public int bytes() {
      return bytes;
    }

    @Override
    public boolean usesConnection() {
      return isEchoed() || connection.nativeCallsFor(write) != null;
    }

    @Override
    public boolean isAbandoned() {
      return result.isDone();
    }

    @Override
    public CompletableFuture<?> send() {
      int echoes = isEchoed() ? messages() : 0;
      echoesDue = Math.min(MAX_ECHOES_DUE, echoesDue) + echoes;
      // It has its own deadline: the next write must not overtake one whose caller left early.
      CompletableFuture<List<String>> sent = connection.newRequest();
      lateWrites.sending(write);
      NativeCalls calls = connection.nativeCallsFor(write);
      if (calls == null) {
        connection.overRest(rest -> RestWriter.send(rest, name, write), sent);
      } else {
        NativeWriter.send(calls, link(), write, sent);
      }
      sent.whenComplete(
          (serials, failure) -> {
            if (failure == null) {
              missingSerials.complete(write, serials, connection, result);
            } else {
              echoesDue = Math.max(0, echoesDue - echoes);
              TransportException cause = AblyErrors.of(failure);
              if (cause.statusCode() >= 500) {
                lateWrites.doubt(write);
              }
              result.completeExceptionally(
                  calls != null && connection.isReplacedAfter(cause)
                      ? new TransportException(
                          TransportException.NOT_ATTACHED, String.valueOf(cause.getMessage()))
                      : cause);
            }
          });
      return sent;
    }

    private boolean isEchoed() {
      return link != null && link.isAttachCalled();
    }
  }
}
