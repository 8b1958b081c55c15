package dev.aitransport.ably;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.spi.Channels;

class MemoryContractTest extends ChannelContract {
  private final MemoryHub hub = MemoryHub.builder().build();

  @Override
  Channels client(String clientId) {
    return hub.client(clientId);
  }
}
