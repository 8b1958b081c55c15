package dev.aitransport.ably;

import io.ably.lib.debug.DebugOptions;
import io.ably.lib.types.ProtocolMessage;
import java.util.function.Consumer;

/** An application's own listener for ably-java's raw frames. */
record FrameHooks(Runnable onConnecting, Consumer<ProtocolMessage> onReceived)
    implements DebugOptions.RawProtocolListener {
  @Override
  public void onRawConnectRequested(String url) {
    onConnecting.run();
  }

  @Override
  public void onRawConnect(String url) {}

  @Override
  public void onRawMessageSend(ProtocolMessage frame) {}

  @Override
  public void onRawMessageRecv(ProtocolMessage frame) {
    onReceived.accept(frame);
  }
}
