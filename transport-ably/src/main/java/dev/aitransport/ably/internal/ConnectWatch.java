package dev.aitransport.ably.internal;

import dev.aitransport.spi.Registration;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.ConnectionState;
import io.ably.lib.transport.ConnectionManager;
import java.time.Duration;

/**
 * Reconnects a client that has connected without saying so. ably-java 1.8 first attaches the
 * channels, and skips the rest and the event if one of them is released just then. For the loop
 * only.
 */
final class ConnectWatch {
  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(1);

  private final Connection connection;
  private Registration nextLook = () -> {};
  private int round;

  ConnectWatch(Connection connection) {
    this.connection = connection;
  }

  void start() {
    stop();
    lookLater(round, false);
  }

  void stop() {
    round++;
    nextLook.close();
  }

  private void lookLater(int ofRound, boolean suspected) {
    if (ofRound == round) {
      Runnable look = () -> connection.calls().execute(() -> look(ofRound, suspected));
      nextLook = connection.loop().schedule(look, BETWEEN_LOOKS);
    }
  }

  /** The event always comes a moment late, so it takes two looks. */
  private void look(int ofRound, boolean suspected) {
    AblyRealtime client = connection.client();
    ConnectionManager manager = client.connection.connectionManager;
    boolean untold =
        manager.getConnectionState().state == ConnectionState.connected
            && client.connection.state == ConnectionState.connecting;
    if (untold && suspected) {
      manager.requestState(ConnectionState.disconnected);
    } else {
      connection.loop().execute(() -> lookLater(ofRound, untold));
    }
  }
}
