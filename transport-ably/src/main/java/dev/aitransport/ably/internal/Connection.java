package dev.aitransport.ably.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Futures;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.ConnectionState;
import io.ably.lib.realtime.ConnectionStateListener;
import io.ably.lib.rest.Auth;
import io.ably.lib.transport.ConnectionManager;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ErrorInfo;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One ably-java client and its write queue. For the loop only, unless a method says otherwise. */
final class Connection {
  private static final Duration RESEND_WAIT = Duration.ofSeconds(2);

  private final ClientRuntime hub;
  private final AblySettings settings;
  private final TransportThreads loop;
  private final Executor calls;
  private final WriteQueue queue;
  private final Consumer<TransportException> onFailure;
  private final ConnectionStateListener onState = this::stateChanged;
  private final CompletableFuture<Started> started = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Map<String, CompletableFuture<Void>> releases = new HashMap<>();
  private final Set<Runnable> whenOffline = new HashSet<>();
  private final Set<CompletableFuture<Void>> unanswered = new HashSet<>();
  private final ConnectWatch connectWatch = new ConnectWatch(this);
  private final AtomicInteger drops = new AtomicInteger();
  private CompletableFuture<Void> resent = Futures.done();
  private int dropsSeen;
  private ConnectionState state = ConnectionState.initialized;
  private boolean closed;
  private @Nullable TransportException trouble;
  private @Nullable TransportException failure;
  private volatile boolean mayRepeatAppends;
  private volatile int reportedMaxSize;
  private volatile @Nullable String clientId;

  private record Started(AblyRealtime client, @Nullable ProtocolGuard guard, RestCalls rest) {}

  /** Connects after the pause. Calls wait until then. */
  Connection(ClientRuntime hub, Duration pause, Consumer<TransportException> onFailure) {
    this.hub = hub;
    this.onFailure = onFailure;
    this.settings = hub.settings();
    this.loop = hub.loop();
    this.calls = loop.blocking(1);
    this.queue = new WriteQueue(loop, settings.channelRate(), settings.connectionRate());
    this.mayRepeatAppends = settings.nativeCalls() == null;
    regulateQueue();
    calls.execute(() -> start(pause));
  }

  AblySettings settings() {
    return settings;
  }

  TransportThreads loop() {
    return loop;
  }

  /** Returns the one thread for ably-java's realtime calls, which block on its monitors. */
  Executor calls() {
    return calls;
  }

  WriteQueue queue() {
    return queue;
  }

  /** For {@link #calls} only, where the client has been made by now. */
  AblyRealtime client() {
    return started.join().client();
  }

  /** For the native writer, on any thread once the client has been made. */
  ResendGuard resends() {
    return requireNonNull(started.join().guard()).resends();
  }

  boolean isConnected() {
    return state == ConnectionState.connected;
  }

  /** Returns whether the pool answers this failure by moving the channels to another connection. */
  boolean isReplacedAfter(TransportException cause) {
    return hub.clients().areOwned() && AblyErrors.refusesConnection(cause.code());
  }

  /** Returns why the connection is down, if it is. */
  @Nullable TransportException trouble() {
    return trouble;
  }

  /** Returns why the connection will not come back by itself, if so. */
  @Nullable TransportException failure() {
    return failure;
  }

  /** For any thread. */
  boolean mayRepeatAppends() {
    return mayRepeatAppends;
  }

  /** For any thread. Zero until connected. */
  int reportedMaxSize() {
    return reportedMaxSize;
  }

  /** For any thread. */
  @Nullable String clientId() {
    return clientId;
  }

  /** Returns the calls that send this write on the connection, or null if it goes over REST. */
  @Nullable NativeCalls nativeCallsFor(ChannelWrite write) {
    return failure == null && NativeWriter.canSend(write) ? settings.nativeCalls() : null;
  }

  /** For any thread. A count that changes whenever the connection is down. */
  int drops() {
    return drops.get();
  }

  /**
   * Returns a test, for any thread, of whether the connection has been down since the loop last
   * heard of it.
   */
  BooleanSupplier watchForDrop() {
    int seen = dropsSeen;
    return () -> drops.get() != seen;
  }

  /**
   * Returns a future to complete, on the loop, when ably-java no longer holds a native write. It is
   * completed here if the write stays unanswered after a reconnect, as a repeat may.
   */
  @SuppressWarnings("CollectionUndefinedEquality") // Identity is what is meant.
  CompletableFuture<Void> expectAnswer() {
    CompletableFuture<Void> answered = new CompletableFuture<>();
    unanswered.add(answered);
    answered.thenRun(() -> unanswered.remove(answered));
    return answered;
  }

  <T> CompletableFuture<T> newRequest() {
    return hub.newRequest(() -> trouble);
  }

  /** Runs a blocking call, unless the result is done before a thread is free. */
  <T> void overRest(Function<RestCalls, T> call, CompletableFuture<T> result) {
    if (state == ConnectionState.closed && !hub.clients().areOwned()) {
      result.completeExceptionally(AblyErrors.clientClosed());
      return;
    }
    started
        .thenApplyAsync(ready -> result.isDone() ? null : call.apply(ready.rest()), hub.http())
        .whenCompleteAsync(
            (value, thrown) -> {
              if (thrown == null) {
                result.complete(value);
              } else {
                result.completeExceptionally(AblyErrors.of(thrown));
              }
            },
            loop);
  }

  ChannelAttachment link(String name, ChannelAttachment.Events events) {
    CompletableFuture<Void> none = CompletableFuture.completedFuture(null);
    return new ChannelAttachment(this, name, releases.getOrDefault(name, none), events);
  }

  void release(String name, ChannelAttachment link) {
    CompletableFuture<Void> done = link.release();
    releases.put(name, done);
    done.thenRunAsync(() -> releases.remove(name, done), loop);
  }

  /** Completes a wait for a detach once no answer can be expected. */
  void stopWaitingWhenOffline(CompletableFuture<Void> detached) {
    if (state != ConnectionState.connected) {
      detached.complete(null);
      return;
    }
    Runnable stop = () -> detached.complete(null);
    whenOffline.add(stop);
    detached.thenRun(() -> whenOffline.remove(stop));
    loop.unlessDone(detached, settings.timeout(), stop);
  }

  /** Closes a client of ours, and lets go of the application's. */
  CompletableFuture<Void> close() {
    closed = true;
    closing.countDown();
    connectWatch.stop();
    queue.allowInFlight(0);
    if (hub.clients().areOwned()) {
      withClient(AblyRealtime::close);
      return ended;
    }
    return CompletableFuture.allOf(releases.values().toArray(CompletableFuture<?>[]::new))
        .thenCompose(unused -> withClient(client -> client.connection.off(onState)));
  }

  private CompletableFuture<Void> withClient(Consumer<AblyRealtime> call) {
    return started.thenAcceptAsync(ready -> call.accept(ready.client()), calls);
  }

  private void start(Duration pause) {
    try {
      boolean unwanted = !pause.isZero() && closing.await(pause.toNanos(), TimeUnit.NANOSECONDS);
      if (unwanted) {
        throw AblyErrors.clientClosed();
      }
      ClientSource.Client next = hub.clients().next();
      AblyRealtime client = next.realtime();
      started.complete(new Started(client, next.guard(), new RestCalls(client)));
      // Listeners are called under this monitor, so no change can slip in before the first report.
      synchronized (client.connection) {
        client.connection.on(onState);
        report(client, client.connection.state, client.connection.reason);
      }
      if (client.connection.state == ConnectionState.initialized) {
        client.connect();
      }
    } catch (AblyException | InterruptedException | RuntimeException thrown) {
      TransportException cause = AblyErrors.of(thrown);
      started.completeExceptionally(cause);
      loop.execute(() -> entered(ConnectionState.failed, cause));
    }
  }

  private void stateChanged(ConnectionStateListener.ConnectionStateChange change) {
    AblyRealtime client = client();
    report(client, change.current, change.reason);
    // A reconnect that ably-java has queued can follow the close, when the loop may have ended.
    if (change.current == ConnectionState.connecting
        && closing.getCount() == 0
        && hub.clients().areOwned()) {
      client.connection.close();
    }
    // When a socket closes just after CONNECTED, ably-java can apply the two in the wrong order.
    // Unless it was connected before, it then takes itself for connected for good.
    boolean down =
        change.current == ConnectionState.disconnected
            || change.current == ConnectionState.suspended;
    ConnectionManager manager = client.connection.connectionManager;
    if (down
        && change.previous != ConnectionState.connected
        && manager.getConnectionState().state == ConnectionState.connected) {
      manager.requestState(ConnectionState.disconnected);
    }
  }

  private void report(AblyRealtime client, ConnectionState now, @Nullable ErrorInfo reason) {
    String identity = client.auth.clientId;
    clientId = Auth.WILDCARD_CLIENTID.equals(identity) ? null : identity;
    if (now == ConnectionState.connected) {
      reportedMaxSize = client.connection.connectionManager.maxMessageSize;
    }
    int count = now == ConnectionState.connected ? drops.get() : drops.incrementAndGet();
    loop.execute(
        () -> {
          dropsSeen = count;
          entered(now, reason == null ? null : AblyErrors.of(reason));
        });
  }

  private void entered(ConnectionState now, @Nullable TransportException reason) {
    if (now == ConnectionState.connected && state != now) {
      awaitResends();
    }
    state = now;
    if (now == ConnectionState.connecting && !closed) {
      connectWatch.start();
    } else {
      connectWatch.stop();
    }
    boolean owned = hub.clients().areOwned();
    if (now == ConnectionState.connected) {
      trouble = null;
    } else {
      trouble = reason == null ? trouble : reason;
      List.copyOf(whenOffline).forEach(Runnable::run);
    }
    if (now == ConnectionState.failed || now == ConnectionState.closed) {
      ended.complete(null);
      fail(now == ConnectionState.failed && reason != null ? reason : AblyErrors.clientClosed());
    } else if (!owned) {
      // The application may connect its client again.
      failure = null;
    } else if (closed && now == ConnectionState.connected) {
      // ably-java connects again when it renews a token for a request that outlived the close.
      withClient(AblyRealtime::close);
    }
    regulateQueue();
  }

  /**
   * ably-java reports a reconnect before it resends. A write in between would take the number of an
   * unacknowledged one, so Ably would drop it as a repeat and apply the other twice.
   */
  private void awaitResends() {
    List<CompletableFuture<Void>> held = List.copyOf(unanswered);
    resent = CompletableFuture.allOf(held.toArray(CompletableFuture<?>[]::new));
    loop.unlessDone(resent, RESEND_WAIT, () -> held.forEach(answer -> answer.complete(null)));
    resent.thenRunAsync(this::regulateQueue, loop);
  }

  private void fail(TransportException cause) {
    if (failure == null && !closed) {
      failure = cause;
      mayRepeatAppends = true;
      onFailure.accept(cause);
    }
  }

  /**
   * REST keeps no order, so a channel has one request in flight. A native write is held while the
   * connection is down: ably-java would send it however late, and can deadlock if it is called
   * during a failed resume.
   */
  private void regulateQueue() {
    if (settings.nativeCalls() == null || failure != null) {
      queue.allowInFlight(1);
    } else {
      boolean ready = state == ConnectionState.connected && resent.isDone();
      queue.allowInFlight(ready ? Integer.MAX_VALUE : 0);
    }
  }
}
