package dev.aitransport.ably;

import dev.aitransport.ably.internal.NativeCalls;
import io.ably.lib.debug.DebugOptions;

/** Each writer with each of the realtime formats. */
enum Binding {
  REST_JSON(false, false),
  REST_MSGPACK(false, true),
  NATIVE_JSON(true, false),
  NATIVE_MSGPACK(true, true);

  private final boolean isNative;
  private final boolean binary;

  Binding(boolean isNative, boolean binary) {
    this.isNative = isNative;
    this.binary = binary;
  }

  boolean isNative() {
    return isNative;
  }

  DebugOptions options() {
    DebugOptions options = new DebugOptions();
    options.useBinaryProtocol = binary;
    if (needsStandIn()) {
      options.transportFactory = StandInTransport::new;
    }
    return options;
  }

  AblyChannels.Builder builder() {
    return configure(AblyChannels.builder(options()));
  }

  AblyChannels.Builder configure(AblyChannels.Builder builder) {
    return builder
        .nativeCalls(needsStandIn() ? StandInChannel.CALLS : NativeCalls.INSTALLED)
        .writer(isNative ? AblyChannels.Writer.NATIVE : AblyChannels.Writer.REST)
        .timeout(Waits.PATIENCE);
  }

  private boolean needsStandIn() {
    return isNative && NativeCalls.INSTALLED == null;
  }
}
