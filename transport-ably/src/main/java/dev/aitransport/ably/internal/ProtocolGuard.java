package dev.aitransport.ably.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.internal.FailureLog;
import io.ably.lib.debug.DebugOptions;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.ConnectionState;
import io.ably.lib.transport.ConnectionManager;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ProtocolMessage;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Stands between one ably-java client and its socket, through the hook that the library offers for
 * raw frames, to keep it from losing or repeating writes.
 */
final class ProtocolGuard implements DebugOptions.RawProtocolListener {
  private static final System.Logger LOG = System.getLogger(ProtocolGuard.class.getName());

  /** The frame that is being passed to ably-java from here, and so comes by again. */
  private static final ThreadLocal<@Nullable ProtocolMessage> PASSING_ON = new ThreadLocal<>();

  private final DebugOptions.@Nullable RawProtocolListener theirs;
  private final RenewalPace pace = new RenewalPace();
  private final ResendGuard resends = new ResendGuard();
  private volatile @Nullable AblyRealtime client;

  private ProtocolGuard(DebugOptions.@Nullable RawProtocolListener theirs) {
    this.theirs = theirs;
  }

  /** Guards a new client, made from options that do not connect by themselves. */
  static ProtocolGuard ofNewClient(DebugOptions options) throws AblyException {
    ProtocolGuard guard = new ProtocolGuard(options.protocolListener);
    options.protocolListener = guard;
    guard.client = new AblyRealtime(options);
    return guard;
  }

  /** Guards the application's client from now on, or returns null if that cannot be done. */
  static @Nullable ProtocolGuard of(AblyRealtime client) {
    ConnectionManager manager = client.connection.connectionManager;
    try {
      // ably-java reads the hook from its options only when the client is made.
      Field hook = ConnectionManager.class.getDeclaredField("protocolListener");
      hook.setAccessible(true);
      synchronized (manager) {
        var present = (DebugOptions.RawProtocolListener) hook.get(manager);
        if (present instanceof ProtocolGuard installed) {
          return installed;
        }
        ProtocolGuard guard = new ProtocolGuard(present);
        guard.client = client;
        hook.set(manager, guard);
        return guard;
      }
    } catch (ReflectiveOperationException | RuntimeException closed) {
      LOG.log(System.Logger.Level.DEBUG, "ably-java's frames cannot be watched", closed);
      return null;
    }
  }

  AblyRealtime client() {
    return requireNonNull(client);
  }

  ResendGuard resends() {
    return resends;
  }

  @Override
  public void onRawConnectRequested(String url) {
    if (theirs != null) {
      theirs.onRawConnectRequested(url);
    }
  }

  @Override
  public void onRawConnect(String url) {
    if (theirs != null) {
      theirs.onRawConnect(url);
    }
  }

  @Override
  public void onRawMessageSend(ProtocolMessage frame) {
    if (ProtocolMessage.ackRequired(frame)) {
      resends.sending(frame, String.valueOf(client().connection.id));
    }
    if (theirs != null) {
      theirs.onRawMessageSend(frame);
    }
  }

  @Override
  public void onRawMessageRecv(ProtocolMessage frame) {
    boolean watched =
        frame.action == ProtocolMessage.Action.connected
            || frame.action == ProtocolMessage.Action.auth;
    if (watched && frame.equals(PASSING_ON.get())) {
      return;
    }
    if (theirs != null) {
      theirs.onRawMessageRecv(frame);
    }
    if (frame.action == ProtocolMessage.Action.connected) {
      takeIfRenewal(frame);
    } else if (watched) {
      Duration pause = pace.pauseBeforeRenewal(System.nanoTime());
      if (!pause.isZero()) {
        silence(frame);
        Scheduler.shared().schedule(this::renewIfConnected, pause);
      }
    }
  }

  /** A renewal would connect a client again that has been closed in the meantime. */
  private void renewIfConnected() {
    if (client().connection.connectionManager.getConnectionState().state
        == ConnectionState.connected) {
      passOn(new ProtocolMessage(ProtocolMessage.Action.auth));
    }
  }

  /**
   * ably-java takes the CONNECTED that follows a token renewal for a resume. It would number later
   * writes like the unacknowledged ones, so that Ably drops them, and send those again at the next
   * reconnect. With nothing unacknowledged in sight, it only takes the new details.
   */
  private void takeIfRenewal(ProtocolMessage connected) {
    ConnectionManager manager = client().connection.connectionManager;
    // Writes need this monitor, and acknowledgements this thread.
    synchronized (manager) {
      if (manager.getConnectionState().state != ConnectionState.connected
          || !Objects.equals(connected.connectionId, client().connection.id)) {
        return;
      }
      List<ConnectionManager.QueuedMessage> pending = manager.getPendingMessages();
      List<ConnectionManager.QueuedMessage> hidden = List.copyOf(pending);
      pending.clear();
      try {
        passOn(connected);
      } finally {
        pending.addAll(0, hidden);
      }
    }
    silence(connected);
  }

  private void passOn(ProtocolMessage frame) {
    PASSING_ON.set(frame);
    try {
      client().connection.connectionManager.onMessage(null, frame);
    } catch (AblyException failure) {
      FailureLog.warn(LOG, "ably-java could not renew its token", AblyErrors.of(failure));
    } finally {
      PASSING_ON.remove();
    }
  }

  /** The hook cannot drop a frame, so it becomes an acknowledgement of nothing. */
  private static void silence(ProtocolMessage frame) {
    frame.action = ProtocolMessage.Action.ack;
    frame.msgSerial = -1L;
    frame.count = 0;
  }
}
