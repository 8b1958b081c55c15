package dev.aitransport.session.simulation;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Channel.Page;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * One process's clock and network, in virtual time. It can be killed, paused, kept waiting or
 * misled.
 */
public final class Host implements Scheduler, Channels {
  /** A killed process goes on this long unheard, so work that outruns its writes is seen. */
  private static final Duration LAST_BREATH = Duration.ofMillis(200);

  /** A process that wakes runs its timers before it hears what it has missed. */
  private static final Duration RECONNECTING = Duration.ofMillis(50);

  private final Scheduler time;
  private final Channels network;
  private final Gate tasks = new Gate();
  private final Gate deliveries = new Gate();
  private final Map<Object, Registration> timers = new LinkedHashMap<>();
  private final List<Channel> channels = new ArrayList<>();
  private final CompletableFuture<Void> death = new CompletableFuture<>();
  private Consumer<OutgoingMessage> onPublish = message -> {};
  private final Queue<Mishap> mishaps = new ArrayDeque<>();
  private Consumer<Mishap> onMishap = mishap -> {};
  private Predicate<OutgoingMessage> exposed = message -> true;
  private boolean admitsRepeats = true;
  private long writesLeft = Long.MAX_VALUE;
  private boolean lastWriteLands;
  private boolean wasPaused;
  private boolean halted;

  public Host(Scheduler time, Channels network) {
    this.time = time;
    this.network = network;
  }

  /** Dies at its n-th write from now, counted from 1, which is lost on its way unless it lands. */
  public void killAtWrite(int n, boolean lands) {
    writesLeft = n;
    lastWriteLands = lands;
  }

  /** Makes this befall the next writes of a reply's output. */
  public void suffer(Mishap mishap, int writes) {
    mishaps.addAll(Collections.nCopies(writes, mishap));
  }

  /** Keeps mishaps from the writes that do not match. */
  public void exposeOnly(Predicate<OutgoingMessage> writes) {
    exposed = writes;
  }

  public void onMishap(Consumer<Mishap> listener) {
    onMishap = listener;
  }

  /** Claims that no append is ever applied twice, as the native writer does. */
  public void denyRepeats() {
    admitsRepeats = false;
  }

  public void kill() {
    if (death.complete(null)) {
      time.schedule(this::halt, LAST_BREATH);
    }
  }

  public void spare() {
    writesLeft = Long.MAX_VALUE;
    mishaps.clear();
  }

  private void halt() {
    halted = true;
    timers.values().forEach(Registration::close);
    channels.forEach(Channel::close);
  }

  public void pause(Duration duration) {
    wasPaused = true;
    tasks.shutFor(duration);
    holdDeliveries(duration.plus(RECONNECTING));
  }

  /** Its writes still go out, as those of a tab with a stale view do. */
  public void holdDeliveries(Duration duration) {
    deliveries.shutFor(duration);
  }

  public CompletableFuture<Void> death() {
    return death;
  }

  public boolean isDead() {
    return death.isDone();
  }

  public boolean isBehind() {
    return deliveries.shut > 0;
  }

  /** Returns whether other processes have ever had reason to give this one up. */
  public boolean hasFaltered() {
    return wasPaused || isDead();
  }

  public void onPublish(Consumer<OutgoingMessage> listener) {
    onPublish = listener;
  }

  /** Makes a write to a channel or a store, at which the process may die. */
  public <T> CompletableFuture<T> write(Supplier<CompletableFuture<T>> write) {
    boolean fatal = --writesLeft == 0;
    CompletableFuture<T> result = fatal && !lastWriteLands ? new CompletableFuture<>() : ask(write);
    if (fatal) {
      kill();
    }
    return result;
  }

  /** Calls something outside the process. */
  public <T> CompletableFuture<T> ask(Supplier<CompletableFuture<T>> call) {
    CompletableFuture<T> heard = new CompletableFuture<>();
    if (!isDead()) {
      call.get()
          .whenComplete(
              (value, thrown) ->
                  hear(
                      tasks,
                      thrown == null
                          ? () -> heard.complete(value)
                          : () -> heard.completeExceptionally(thrown)));
    }
    return heard;
  }

  private void hear(Gate gate, Runnable news) {
    gate.pass(
        () -> {
          if (!isDead()) {
            news.run();
          }
        });
  }

  @Override
  public long nanoTime() {
    return time.nanoTime();
  }

  @Override
  public long currentTimeMillis() {
    return time.currentTimeMillis();
  }

  @Override
  public Registration schedule(Runnable task, Duration delay) {
    if (halted) {
      return () -> {};
    }
    Object key = new Object();
    Runnable unlessCancelled =
        () -> {
          if (timers.remove(key) != null && !halted) {
            task.run();
          }
        };
    Registration timer = time.schedule(() -> tasks.pass(unlessCancelled), delay);
    timers.put(key, timer);
    return () -> {
      timers.remove(key);
      timer.close();
    };
  }

  @Override
  public void execute(Runnable task) {
    schedule(task, Duration.ZERO);
  }

  @Override
  public Channel open(String name) {
    Channel channel = network.open(name);
    channels.add(channel);
    return new Line(channel);
  }

  /** Keeps what comes while it is shut, in order. */
  private final class Gate {
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private int shut;

    void pass(Runnable task) {
      if (shut > 0 || !waiting.isEmpty()) {
        waiting.add(task);
      } else {
        task.run();
      }
    }

    void shutFor(Duration duration) {
      shut++;
      time.schedule(
          () -> {
            shut--;
            while (shut == 0 && !waiting.isEmpty()) {
              waiting.remove().run();
            }
          },
          duration);
    }
  }

  private final class Line implements Channel, Channel.Listener {
    private final Channel channel;
    private Listener listener;
    private boolean closed;
    private List<String> lastSerials = List.of();

    Line(Channel channel) {
      this.channel = channel;
    }

    @Override
    public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
      return write(
          () -> {
            messages.forEach(onPublish);
            Supplier<CompletableFuture<List<String>>> send =
                () -> channel.publish(messages).thenApply(serials -> lastSerials = serials);
            OutgoingMessage first = messages.get(0);
            return WireNames.OUTPUT.equals(first.name())
                ? risk(first, send, lastSerials)
                : send.get();
          });
    }

    @Override
    public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
      return write(() -> risk(change, () -> channel.append(serial, change), null));
    }

    @Override
    public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
      return write(() -> risk(change, () -> channel.update(serial, change), null));
    }

    private <T> CompletableFuture<T> risk(
        OutgoingMessage message, Supplier<CompletableFuture<T>> send, T earlierAnswer) {
      Mishap mishap = exposed.test(message) ? mishaps.poll() : null;
      if (mishap == null) {
        return send.get();
      }
      onMishap.accept(mishap);
      return switch (mishap) {
        case RENEWAL -> CompletableFuture.completedFuture(earlierAnswer);
        case LOST_ACKNOWLEDGEMENT -> send.get().thenCompose(unused -> new CompletableFuture<>());
        case FAILED_RESUME ->
            send.get()
                .thenCompose(
                    unused -> {
                      onDiscontinuity();
                      return send.get();
                    });
      };
    }

    @Override
    public CompletableFuture<Void> attach(Listener target) {
      listener = target;
      return ask(() -> channel.attach(this));
    }

    @Override
    public CompletableFuture<Page> history(int pageSize) {
      return ask(() -> channel.history(pageSize)).thenApply(Fetched::new);
    }

    @Override
    public void onMessage(WireMessage message) {
      deliver(() -> listener.onMessage(message));
    }

    @Override
    public void onDiscontinuity() {
      deliver(listener::onDiscontinuity);
    }

    @Override
    public void onFailure(TransportException cause) {
      deliver(() -> listener.onFailure(cause));
    }

    private void deliver(Runnable delivery) {
      hear(
          deliveries,
          () -> {
            if (!closed) {
              delivery.run();
            }
          });
    }

    @Override
    public String name() {
      return channel.name();
    }

    @Override
    public String clientId() {
      return channel.clientId();
    }

    @Override
    public int maxMessageSize() {
      return channel.maxMessageSize();
    }

    @Override
    public boolean mayRepeatAppends() {
      return admitsRepeats && channel.mayRepeatAppends();
    }

    @Override
    public void close() {
      closed = true;
      channel.close();
    }
  }

  private final class Fetched implements Channel.Page {
    private final Channel.Page page;

    Fetched(Channel.Page page) {
      this.page = page;
    }

    @Override
    public List<WireMessage> messages() {
      return page.messages();
    }

    @Override
    public boolean hasOlder() {
      return page.hasOlder();
    }

    @Override
    public CompletableFuture<Channel.Page> older() {
      return ask(page::older).thenApply(Fetched::new);
    }
  }
}
