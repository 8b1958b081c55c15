package dev.aitransport.ably.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Require;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.Channel;
import io.ably.lib.realtime.ChannelBase;
import io.ably.lib.realtime.ChannelState;
import io.ably.lib.realtime.ChannelStateListener;
import io.ably.lib.realtime.CompletionListener;
import io.ably.lib.realtime.ConnectionState;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ChannelMode;
import io.ably.lib.types.ChannelOptions;
import io.ably.lib.types.ErrorInfo;
import io.ably.lib.types.Message;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Our use of one ably-java channel object, from getting it to releasing it. Its methods and its
 * events are on the loop; ably-java is called on the connection's own thread.
 */
final class ChannelAttachment {
  private static final String AGENT = "ai-transport-java/0.2.0";

  interface Events {
    /** Deliveries flow from the attach point, if known. Resumed means that none was missed. */
    void attached(@Nullable String attachPoint, boolean resumed);

    /** A message arrived. History up to the point, if known, holds it and all before it. */
    void arrived(Message message, @Nullable String point);

    /** Deliveries have stopped, and ably-java will try to start them again. */
    void suspended(@Nullable ErrorInfo reason);

    /** Someone else detached the channel or closed the client. */
    void detached();

    void failed(TransportException cause);
  }

  interface Call {
    void run(AblyRealtime client, Channel channel) throws AblyException;
  }

  private final Connection connection;
  private final String name;
  private final Events events;
  private final ChannelStateListener onState = this::stateChanged;
  private final ChannelBase.MessageListener onMessage = this::messageArrived;
  private CompletableFuture<?> lastCall;
  private boolean attachCalled;
  private boolean released;
  private volatile @Nullable Channel channel;
  private volatile int dropsWhenAttached = -1;

  /** Whether the application had the channel before us, so that it is not ours to release. */
  private volatile boolean theirs;

  /** Touches ably-java only once an earlier link to the name has been released. */
  ChannelAttachment(
      Connection connection, String name, CompletableFuture<?> earlierRelease, Events events) {
    this.connection = connection;
    this.name = name;
    this.lastCall = earlierRelease;
    this.events = events;
  }

  Connection connection() {
    return connection;
  }

  void onLoop(Runnable task) {
    connection.loop().execute(task);
  }

  /** Calls ably-java after every earlier call of this link. */
  void call(Call call, Consumer<TransportException> onFailure) {
    if (released) {
      onFailure.accept(
          new TransportException(
              TransportException.NOT_ATTACHED, "The channel was released. Try again."));
      return;
    }
    afterLastCall(
        () -> {
          try {
            AblyRealtime client = connection.client();
            call.run(client, channelOf(client));
          } catch (AblyException | RuntimeException thrown) {
            onLoop(() -> onFailure.accept(AblyErrors.of(thrown)));
          }
        });
  }

  boolean isAttachCalled() {
    return attachCalled;
  }

  void attach() {
    if (!attachCalled) {
      attachCalled = true;
      call(this::subscribe, failure -> report(() -> events.failed(failure)));
    }
  }

  /** Ends the events at once. The result completes when the name can be used again. */
  CompletableFuture<Void> release() {
    released = true;
    CompletableFuture<Void> detached = new CompletableFuture<>();
    CompletableFuture<Void> done = new CompletableFuture<>();
    // Releasing without detaching first leaves an attach that is under way in place on the server.
    afterLastCall(() -> detach(detached));
    connection.stopWaitingWhenOffline(detached);
    detached.thenRun(() -> afterLastCall(this::forget).whenComplete((x, y) -> done.complete(null)));
    return done;
  }

  private CompletableFuture<?> afterLastCall(Runnable task) {
    lastCall = lastCall.whenCompleteAsync((value, failure) -> task.run(), connection.calls());
    return lastCall;
  }

  private Channel channelOf(AblyRealtime client) throws AblyException {
    Channel known = channel;
    if (known != null) {
      return known;
    }
    theirs = client.channels.containsKey(name);
    Channel got = client.channels.get(name);
    ChannelOptions options = theirs ? got.getOptions() : null;
    Require.that(
        options == null || !options.encrypted,
        "Encrypted channels cannot be appended to. Use a channel without a cipher.");
    boolean whole = connection.settings().wholeAppends();
    // New params would make an attached channel reattach, so theirs gets them only if it must.
    if (!theirs || whole) {
      got.setOptions(withParams(options, whole));
    }
    channel = got;
    return got;
  }

  private static ChannelOptions withParams(@Nullable ChannelOptions base, boolean wholeAppends) {
    ChannelOptions options = new ChannelOptions();
    options.params = new HashMap<>(Map.of("agent", AGENT));
    if (base != null) {
      options.params.putAll(base.params == null ? Map.of() : base.params);
      options.modes = base.modes;
      options.attachOnSubscribe = base.attachOnSubscribe;
    }
    if (wholeAppends) {
      options.params.put("appendMode", "full");
    }
    return options;
  }

  private void subscribe(AblyRealtime client, Channel target) throws AblyException {
    // ably-java would refuse too, but leave a timer's thread behind.
    if (!client.connection.connectionManager.isActive()) {
      throw AblyException.fromErrorInfo(client.connection.connectionManager.getStateErrorInfo());
    }
    boolean wasConnecting = client.connection.state != ConnectionState.connected;
    target.on(onState);
    target.subscribe(onMessage);
    // This answers even if the channel is attached already, or the connection has failed.
    target.attach(
        answer(
            () -> attached(null, true),
            reason -> report(() -> events.failed(AblyErrors.of(reason)))));
    // ably-java forgets an attach that races with connecting. Setting the options repeats it.
    if (wasConnecting
        && client.connection.state == ConnectionState.connected
        && target.state == ChannelState.attaching
        && !theirs) {
      target.setOptions(target.getOptions());
    }
  }

  /** ably-java holds the channel's monitor here, and moves the attach point on every resume. */
  private void stateChanged(ChannelStateListener.ChannelStateChange change) {
    switch (change.current) {
      case attached -> {
        // It discards what arrives during a second attach on one socket, and Ably does not resend
        // it.
        boolean resumed = change.resumed && dropsWhenAttached != connection.drops();
        attached(change.resumed ? null : requireNonNull(channel).properties.attachSerial, resumed);
      }
      case suspended -> report(() -> events.suspended(change.reason));
      case detached, initialized -> report(events::detached);
      case failed -> report(() -> events.failed(AblyErrors.of(change.reason)));
      default -> {}
    }
  }

  private void attached(@Nullable String point, boolean resumed) {
    dropsWhenAttached = connection.drops();
    List<ChannelMode> granted = List.of(requireNonNull(channel).getModes());
    // Ably attaches a client that may only publish, and then delivers nothing.
    if (granted.isEmpty() || granted.contains(ChannelMode.subscribe)) {
      // Read on the loop, the channel's position is past every delivery that was reported before.
      report(() -> events.attached(point != null ? point : position(), resumed));
    } else {
      report(() -> events.failed(AblyErrors.cannotSubscribe()));
    }
  }

  private void messageArrived(Message message) {
    String point = position();
    report(() -> events.arrived(message, point));
  }

  private @Nullable String position() {
    return requireNonNull(channel).properties.channelSerial;
  }

  private void report(Runnable event) {
    onLoop(
        () -> {
          if (!released) {
            event.run();
          }
        });
  }

  private void detach(CompletableFuture<Void> detached) {
    Runnable finish = () -> onLoop(() -> detached.complete(null));
    Channel target = channel;
    if (target != null) {
      target.off(onState);
      target.unsubscribe(onMessage);
    }
    if (target == null || theirs || !connection.client().connection.connectionManager.isActive()) {
      finish.run();
      return;
    }
    try {
      target.detach(answer(finish, reason -> finish.run()));
    } catch (AblyException unreachable) {
      finish.run();
    }
  }

  private void forget() {
    Channel target = channel;
    if (target != null && !theirs) {
      connection.client().channels.release(name);
    }
  }

  private static CompletionListener answer(Runnable onSuccess, Consumer<ErrorInfo> onError) {
    return new CompletionListener() {
      @Override
      public void onSuccess() {
        onSuccess.run();
      }

      @Override
      public void onError(ErrorInfo reason) {
        onError.accept(reason);
      }
    };
  }
}
